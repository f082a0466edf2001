"""The `graphdb` command. Each command imports what it needs when it runs, so start-up stays quick."""

import gc


def main() -> None:
    # Modules hold no garbage. Collecting among them slows the start, and then every later collection.
    gc.disable()
    from graphdb.cli import program

    gc.freeze()
    gc.enable()
    program.main()
