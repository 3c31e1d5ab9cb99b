"""The `skydop` command."""

import os
import sys


def main() -> None:
    # The matrices are tiny, so further BLAS threads would only spin and cost battery.
    # numpy reads this as it loads, which is why the rest of skydop is imported after it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from skydop_tui.shell.main import run

    sys.exit(run())


if __name__ == "__main__":
    main()
