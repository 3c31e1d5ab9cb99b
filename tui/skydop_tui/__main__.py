"""The `skydop` command."""

import atexit
import gc
import os
import sys
from contextlib import suppress

from skydop_tui.shell.manuals import EmptyManuals


def main() -> None:
    """Run skydop, tuned for a quick start and a quick exit."""
    # The matrices are tiny: further BLAS threads would only spin, and cost battery.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make no garbage, and collecting among them takes a tenth of the start-up.
    gc.disable()
    sys.meta_path.insert(0, EmptyManuals())
    from skydop_tui.shell.main import run

    code = run()
    # Skip the interpreter's teardown: freeing numpy would add a tenth to a short command.
    atexit._run_exitfuncs()
    with suppress(OSError, ValueError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(code)


if __name__ == "__main__":
    main()
