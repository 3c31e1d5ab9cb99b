"""The `skydop` command."""

import os
import sys

# numpy reads its settings as it loads, so it must not load before `main` has made them.
lazy from skydop_tui.shell.main import run


def main() -> None:
    # The matrices are tiny, so further BLAS threads would only spin and cost battery.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(run())


if __name__ == "__main__":
    main()
