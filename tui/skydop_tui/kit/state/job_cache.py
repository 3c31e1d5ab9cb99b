"""`JobCache`: slow computations that run between keys, and their latest results.

A view asks for a result each time that it draws. If that result is not there yet, a job is queued
and the view gets the previous result, or none. So no computation needs a thread or a lock.
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, Literal, NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.jobs import Job


class Cached[T](NamedTuple):
    """The latest result in a slot. It is not `fresh` if it is of an earlier subject."""

    value: T | None
    fresh: bool


class JobResult(Enum):
    """What a finished job gave: the first result on a subject, or one for a later moment."""

    FIRST = auto()
    UPDATE = auto()


class _Entry(NamedTuple):
    """A result or a running job (`value`), and what and when it is for."""

    subject: object
    moment: object
    value: Any


class JobCache:
    """Named slots, each with at most one result and one job that will replace it."""

    def __init__(self) -> None:
        self._results: dict[str, _Entry] = {}
        self._jobs: dict[str, _Entry] = {}
        self.progress = 0.0

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    @property
    def rough_percent(self) -> int:
        """The progress in steps of ten per cent, so that a view is seldom redrawn for it."""
        return 10 * int(10 * self.progress)

    def working_on(self, slot: str) -> bool:
        return slot in self._jobs

    def work(self) -> JobResult | None:
        """Take one step of the newest job. Returns None unless that finishes it."""
        return self._step(next(reversed(self._jobs))) if self.busy else None

    def abandon(self, slot: str | None = None) -> None:
        """Drop the job in one slot, or all jobs."""
        if slot is None:
            self._jobs.clear()
        else:
            self._jobs.pop(slot, None)

    def get[T](
        self,
        slot: str,
        subject: object,
        moment: object,
        start: Callable[[T | None], Job[T]],
        eager: Literal["always", "updates", "never"] = "updates",
    ) -> Cached[T]:
        """The result for a subject (what is computed) at a moment (when); else start a job.

        A new subject replaces a running job. A new moment waits for it, or at high warp no job
        would ever finish. `start` is given the previous result on the same subject.
        `eager` says which jobs take their first step at once, so that a short one is never late.
        """
        done = self._results.get(slot)
        job = self._jobs.get(slot)
        if done and (done.subject, done.moment) == (subject, moment):
            self._jobs.pop(slot, None)
        elif job is None or job.subject != subject:
            earlier = done.value if done and done.subject == subject else None
            self._jobs[slot] = _Entry(subject, moment, start(earlier))
            if eager == "always" or (eager == "updates" and earlier is not None):
                self._step(slot)
        return self.peek(slot, subject)

    def peek(self, slot: str, subject: object) -> Cached[Any]:
        """The latest result in a slot, without starting a job."""
        done = self._results.get(slot)
        if done is None:
            return Cached(None, fresh=False)
        return Cached(done.value, fresh=done.subject == subject)

    def _step(self, slot: str) -> JobResult | None:
        entry = self._jobs.pop(slot)
        try:
            self.progress = next(entry.value)
        except SkydopError:  # With None as its result, a job that fails is not started again.
            self._results[slot] = entry._replace(value=None)
            raise
        except StopIteration as end:
            update = self.peek(slot, entry.subject).fresh
            self._results[slot] = entry._replace(value=end.value)
            return JobResult.UPDATE if update else JobResult.FIRST
        self._jobs[slot] = entry
        return None


def in_one_step[T](compute: Callable[[], T]) -> Job[T]:
    """A job for a computation that cannot be divided."""
    yield from ()
    return compute()
