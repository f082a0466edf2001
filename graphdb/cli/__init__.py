"""The `graphdb` command. It imports only what the command that runs needs, so it starts at once."""

import gc
import os


def main() -> None:
    # Our own threads and workers fill the cores, and BLAS's would only fight them for those.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Until the command's modules are in.
    gc.disable()
    from graphdb.cli import program

    program.main()
