"""The `skydop` command."""

import gc
import os


def main() -> None:
    # The matrices are tiny: further BLAS threads would only spin, and cost battery.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make no garbage, and collecting among them takes a tenth of the start-up.
    gc.disable()
    from skydop_tui.cli.main import run

    raise SystemExit(run())


if __name__ == "__main__":
    main()
