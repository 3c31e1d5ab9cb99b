"""What the clock does at the ends of a log: it pauses, or waits for more if the log is growing."""

import math

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_tui.kit.state.session import Session
from skydop_tui.notation.text import sentence
from skydop_tui.receivers.replay import Change, Replay

FOLLOWING = "following"
_RETRY_S = 1.0
_DRIFT_S = 1.5


class Tail:
    """Watches a log's file, and keeps the clock within the log.

    At the end of a growing log the clock runs on in real time, as for a live receiver. A log is
    known to grow only once it has, so the pause at its end is undone then.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self.growths, self.readable = 0, True
        self.trouble: str | None = None
        self.awaits_more = False
        self._at_end = self._paused_here = self._catching_up = False
        self._last_s = self._arrived_at_s = self._tried_at_s = -math.inf
        self._told: list[str] = []

    def watch(self, replay: Replay) -> Replay:
        """Take in what was added to a log. Returns it, or the log that has taken its place."""
        session = self._session
        self._paused_here &= session.clock.paused
        self._at_end = session.time_s >= replay.limits_s(session.time_s)[1]
        change, self.trouble, self.readable = None, None, True
        try:
            change = replay.look()
        except SkydopError as error:
            self.trouble = str(error)
        name = replay.log.files[-1].name
        if change in (Change.TRUNCATED, Change.REPLACED):
            self.trouble, self.readable = f"{name} {change}; waiting for its first sky", False
            if (new := self._reopened(replay)) is not None:
                session.jobs.abandon("replay")
                session.notices.tell(
                    f"{name} {change}, and is read again from its start.", problem=True
                )
                session.timekeeper.jump_to(new.first.gps_s)
                replay, change, self.trouble, self.readable = new, Change.GROWN, None, True
        elif change is Change.GONE and (self._at_end or replay.index.growing):
            self.trouble = f"{name} {change}"
        if change is Change.GROWN:
            self.growths += 1
            if self._at_end and self._paused_here:
                session.timekeeper.set_paused(False)
            self._catching_up |= self._at_end and session.clock.rate > 0
        return replay

    def _reopened(self, replay: Replay) -> Replay | None:
        if (now_s := self._session.real_time.monotonic_s()) < self._tried_at_s + _RETRY_S:
            return None
        self._tried_at_s = now_s
        try:
            return replay.reopened()
        except SkydopError:
            return None

    def _tell(self, warnings: list[str]) -> None:
        """Give each warning once, and take back one that the rest of the log has made untrue."""
        session, notice = self._session, self._session.notices.current
        untrue = [sentence(told) for told in self._told if told not in warnings]
        if notice is not None and any(text in notice.text for text in untrue):
            session.notices.clear()
        session.notices.warn([warning for warning in warnings if warning not in self._told])
        self._told = list(warnings)

    def asked_s(self) -> GpsSeconds:
        """The time whose report is wanted."""
        session = self._session
        return GpsSeconds(math.inf) if self._catching_up else session.calendar.gps_s(session.time_s)

    def hold_clock(self, replay: Replay) -> str:
        """Keep the clock within the log. Returns a word or two for the status line."""
        session, growing = self._session, replay.index.growing
        self._tell(replay.index.warnings)
        time_s, rate = session.time_s, session.clock.rate
        first_s, last_s = replay.limits_s(time_s)
        if math.isfinite(last_s):
            if last_s != self._last_s:
                self._last_s, self._arrived_at_s = last_s, session.real_time.monotonic_s()
                if self._catching_up:
                    session.timekeeper.go_to(time_s := last_s)
            self._catching_up = False
        self._at_end = time_s >= last_s
        if growing and self._at_end:
            due_s = last_s + session.real_time.monotonic_s() - self._arrived_at_s
            if time_s > due_s + _DRIFT_S or (rate > 0 and rate != 1):
                session.timekeeper.set_warp(1.0, backwards=session.clock.backwards)
                session.timekeeper.go_to(due_s)
        elif not first_s <= time_s <= last_s:
            time_s = min(max(time_s, first_s), last_s)
            if (rate > 0) == (time_s == last_s) and rate:
                session.timekeeper.set_paused(True)
                self._paused_here = self._at_end
            session.timekeeper.go_to(time_s)
        self.awaits_more = self._paused_here and self._at_end and replay.can_grow
        if self._catching_up or (growing and self._at_end):
            return FOLLOWING
        return "end of log" if self._at_end else ""
