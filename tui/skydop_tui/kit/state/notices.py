"""What the dashboard tells the user in passing: the notice, and what it is busy with."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from skydop_engine.jobs import Job
from skydop_tui.notation.text import Remark, sentence

_NOTICE_S = 6.0
_MOST_WARNINGS = 2


class Notice(NamedTuple):
    """A message to the user. A `problem` or an `offer` stays until the next key."""

    text: str
    problem: bool = False
    offer: str | None = None
    """The id of an action that enter, or a click on the notice, runs."""


class Notices:
    """Owns the notice, and the activity in the status line."""

    def __init__(self, monotonic_s: Callable[[], float]) -> None:
        self._monotonic_s = monotonic_s
        self._current: Notice | None = None
        self._since_s = 0.0
        self._activity: str | None = None

    @property
    def current(self) -> Notice | None:
        return self._current

    def tell(self, text: str, problem: bool = False) -> None:
        """Add a sentence to the notice on screen, which the next key clears."""
        text = sentence(text)
        if self._current is not None:
            text = f"{self._current.text.rstrip('.')}. {text}"
            problem = problem or self._current.problem
        self._current = Notice(text, problem)
        self._since_s = self._monotonic_s()

    def offer(self, text: str, action_id: str) -> None:
        self._current = Notice(text, offer=action_id)

    def warn(self, warnings: Sequence[str]) -> None:
        """Tell the first few warnings, before any mere remarks, and count the rest."""
        remarks_last = sorted(warnings, key=lambda text: isinstance(text, Remark))
        for warning in remarks_last[:_MOST_WARNINGS]:
            self.tell(warning, problem=not isinstance(warning, Remark))
        if len(warnings) > _MOST_WARNINGS:
            self.tell(f"{len(warnings) - _MOST_WARNINGS} more like these.", problem=True)

    def clear(self) -> None:
        self._current = None

    def expire(self) -> None:
        """Clear a notice that has had its time. A problem or an offer waits for a key."""
        if self._current is None or self._current.problem or self._current.offer:
            return
        if self._monotonic_s() - self._since_s > _NOTICE_S:
            self.clear()

    def reporting[T](self, job: Job[T], doing: str) -> Job[T]:
        """Run a job inside another, with its progress as the notice."""
        try:
            while True:
                share = next(job)
                self._current = Notice(f"{doing}: {100 * share:.0f} %")
                yield share
        except StopIteration as end:
            result: T = end.value
            return result
        finally:
            self.clear()

    @property
    def activity(self) -> str | None:
        """A few words for the status line, such as a download's progress."""
        return self._activity

    def show_activity(self, words: str | None) -> None:
        """Show these words in place of any others. None shows nothing."""
        self._activity = words

    def offer_activity(self, words: str) -> None:
        """Show these words, unless another activity is showing."""
        self._activity = self._activity or words

    def withdraw_activity(self, words: str) -> None:
        """Take back what `offer_activity` has shown, and leave any other activity."""
        if self._activity == words:
            self._activity = None
