"""Running a long job, with its progress on stderr."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from skydop_engine.jobs import Job, finished

T = TypeVar("T")
_QUIET_S = 0.5
_BAR_COLUMNS = 30


def with_progress(job: Job[T], doing: str) -> T:
    with progress_bar(doing) as show:
        return finished(job, show)


@contextmanager
def progress_bar(doing: str, hidden: bool = False) -> Iterator[Callable[[float], None]]:
    """Show a progress bar on stderr, through a function that takes the fraction done.

    It is one line that is redrawn and then erased. Only a terminal gets it, since a scheduled job
    logs or mails whatever comes on stderr.
    """
    drawn, shown, began_s = sys.stderr.isatty() and not hidden, "", time.monotonic()

    def show(share: float) -> None:
        nonlocal shown
        if time.monotonic() - began_s <= _QUIET_S:
            return
        line = f"{doing} [{'#' * int(share * _BAR_COLUMNS):{_BAR_COLUMNS}}] {int(share * 100):3} %"
        if drawn and line != shown:
            shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
