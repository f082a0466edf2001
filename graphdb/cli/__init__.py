"""The `graphdb` command. It imports only what the command that runs needs, so it starts at once."""

import gc


def main() -> None:
    # Until the command's modules are in.
    gc.disable()
    from graphdb.cli import program

    program.main()
