"""What the clock does at the ends of a log: it pauses, or waits for more if the log is growing."""

import math

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_tui.kit.state.session import Session
from skydop_tui.notation.text import sentence
from skydop_tui.receivers.replay import Change, Replay

FOLLOWING = "following"
_RETRY_S = 1.0
_MOST_DRIFT_S = 1.5


class LogClock:
    """Watches a log's file, and keeps the session's clock within the log.

    At the end of a growing log the clock runs on in real time, as for a live receiver. A log is
    known to grow only once it has, so the pause at its end is undone then.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self.growths = 0
        self.is_readable = True
        self.trouble: str | None = None
        self.awaits_more = False

        self._at_end = False
        self._paused_at_end = False  # By this clock, and not by the user.
        self._catching_up = False
        self._last_s = -math.inf
        # These two are in monotonic time.
        self._last_arrived_at_s = -math.inf
        self._reopened_at_s = -math.inf
        self._told: list[str] = []

    def watch(self, replay: Replay) -> Replay:
        """Take in what was added to a log. Returns it, or the log that has taken its place."""
        session = self._session
        if not session.clock.paused:
            self._paused_at_end = False
        _, last_s = replay.index.limits_s(session.time_s)
        self._at_end = session.time_s >= last_s
        self.trouble = None
        self.is_readable = True
        try:
            change = replay.look()
        except SkydopError as error:
            self.trouble = str(error)
            return replay

        news = f"{replay.log.files[-1].name} {change}"
        if change in (Change.TRUNCATED, Change.REPLACED):
            return self._begin_again(replay, news)
        if change is Change.GONE and (self._at_end or replay.index.growing):
            self.trouble = news
        if change is Change.GROWN:
            self._note_growth()
        return replay

    def asked_s(self) -> GpsSeconds:
        """The time whose report is wanted."""
        if self._catching_up:
            return GpsSeconds(math.inf)
        return self._session.calendar.gps_s(self._session.time_s)

    def hold_within(self, replay: Replay) -> str:
        """Keep the clock within the log. Returns a word or two for the status line."""
        session = self._session
        self._tell(replay.index.warnings)
        time_s = session.time_s
        first_s, last_s = replay.index.limits_s(time_s)
        if math.isfinite(last_s):
            if last_s != self._last_s:
                self._last_s = last_s
                self._last_arrived_at_s = session.real_time.monotonic_s()
                if self._catching_up:
                    time_s = last_s
                    session.timekeeper.go_to(time_s)
            self._catching_up = False

        self._at_end = time_s >= last_s
        is_following = replay.index.growing and self._at_end
        if is_following:
            self._keep_real_time(time_s)
        elif time_s < first_s:
            self._stop_at(first_s, pause=session.clock.rate < 0)
        elif time_s > last_s:
            self._stop_at(last_s, pause=session.clock.rate > 0)
        self.awaits_more = self._paused_at_end and self._at_end and replay.can_grow

        if is_following or self._catching_up:
            return FOLLOWING
        return "end of log" if self._at_end else ""

    def _begin_again(self, replay: Replay, news: str) -> Replay:
        """Read a file that was emptied or replaced, as soon as it has a sky."""
        session = self._session
        reopened = self._try_reopening(replay)
        if reopened is None:
            self.trouble = f"{news}; waiting for its first sky"
            self.is_readable = False
            return replay
        session.jobs.abandon("replay")
        session.notices.tell(f"{news}, and is read again from its start.", problem=True)
        session.timekeeper.jump_to(reopened.index.first.gps_s)
        self._note_growth()
        return reopened

    def _try_reopening(self, replay: Replay) -> Replay | None:
        now_s = self._session.real_time.monotonic_s()
        if now_s < self._reopened_at_s + _RETRY_S:
            return None
        self._reopened_at_s = now_s
        try:
            return replay.reopened()
        except SkydopError:
            return None

    def _note_growth(self) -> None:
        session = self._session
        self.growths += 1
        if self._at_end and self._paused_at_end:
            session.timekeeper.set_paused(False)
        if self._at_end and session.clock.rate > 0:
            self._catching_up = True

    def _keep_real_time(self, time_s: float) -> None:
        """Beyond the last report of a growing log, the clock may not run ahead of the logger."""
        session = self._session
        rate = session.clock.rate
        due_s = self._last_s + session.real_time.monotonic_s() - self._last_arrived_at_s
        if time_s > due_s + _MOST_DRIFT_S or (rate > 0 and rate != 1):
            session.timekeeper.set_warp(1.0, backwards=session.clock.backwards)
            session.timekeeper.go_to(due_s)

    def _stop_at(self, limit_s: float, *, pause: bool) -> None:
        if pause:
            self._session.timekeeper.set_paused(True)
            self._paused_at_end = self._at_end
        self._session.timekeeper.go_to(limit_s)

    def _tell(self, warnings: list[str]) -> None:
        """Give each warning once, and take back one that the rest of the log has made untrue."""
        notices = self._session.notices
        untrue = [sentence(told) for told in self._told if told not in warnings]
        if notices.current is not None and any(text in notices.current.text for text in untrue):
            notices.clear()
        notices.warn([warning for warning in warnings if warning not in self._told])
        self._told = list(warnings)
