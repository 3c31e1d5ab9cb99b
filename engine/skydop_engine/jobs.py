"""Long computations, in steps.

A job is a generator: it yields the share done after each short step, and returns its result. So
a caller can show progress, answer keys or give up between steps, with no thread or callback.
"""

from collections.abc import Callable, Generator
from typing import cast

type Job[T] = Generator[float, None, T]


def finished[T](job: Job[T], after_step: Callable[[float], object] = lambda _: None) -> T:
    """Run a job to its end and return its result, passing its progress to `after_step`."""
    while True:
        try:
            share = next(job)
        except StopIteration as end:
            return cast(T, end.value)
        after_step(share)


def part[T](job: Job[T], start: float, end: float) -> Job[T]:
    """Run a job inside a longer one, scaling its progress to the range `start` to `end`."""
    while True:
        try:
            share = next(job)
        except StopIteration as stop:
            return cast(T, stop.value)
        yield start + share * (end - start)


def slices(count: int, size: int) -> list[slice]:
    """Consecutive slices that cover `count` items, each of at most `size` but at least one."""
    size = max(size, 1)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
