"""Followers, which keep the session's clock and place in step with a receiver or its log."""

import math
from abc import ABC, abstractmethod
from contextlib import suppress

from skydop_engine.accuracy.dop import Dop
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.jobs import Job, finished
from skydop_engine.orbits.age import hard_limits_s
from skydop_engine.receiver.checking.collector import Tally
from skydop_engine.receiver.checking.evidence import Evidence
from skydop_engine.receiver.comparison import compare_report
from skydop_engine.receiver.dates import Rollover
from skydop_engine.receiver.report import Report
from skydop_tui.features.receiver.tail import FOLLOWING, Tail
from skydop_tui.features.receiver.tether import Tether
from skydop_tui.inputs.scene import SceneRequest
from skydop_tui.kit.state.chrome import coverage_notice
from skydop_tui.kit.state.clock import Clock
from skydop_tui.kit.state.frame import Frame, ReceiverStatus
from skydop_tui.kit.state.job_cache import in_one_step
from skydop_tui.kit.state.notices import Notice
from skydop_tui.kit.state.session import Session
from skydop_tui.notation.durations import Precision, format_duration
from skydop_tui.notation.receivers import date_warnings, format_distance
from skydop_tui.receivers.live import LiveFeed
from skydop_tui.receivers.logs import Log
from skydop_tui.receivers.recorder import LogRecorder, Recorder, whole_evidence
from skydop_tui.receivers.replay import Replay
from skydop_tui.receivers.sources import STANDARD_INPUT, open_source
from skydop_tui.verdicts.antenna import Assessment

STALE_AFTER_S = 4.0
_ASSESS_EVERY_S = 15.0
_LONGEST_BAR_S = 300.0
_LONGEST_LEAD_S = 10 * DAY_S


def attach_receiver(session: Session, request: SceneRequest) -> list[str]:
    """Give the session the receiver that the request names. Returns warnings."""
    if STANDARD_INPUT in (request.receiver or ()):
        raise SkydopError(
            "the dashboard takes its keys from standard input; give --receiver a file or a named "
            "pipe, or use 'skydop sky --receiver -'"
        )
    orbits, place_given = session.scene.orbits, request.at is not None
    near_gps_s = session.calendar.gps_s(session.clock.anchor_s)
    source = open_source(request.receiver or [""], request.baud, near_gps_s, orbits)
    if not isinstance(source, Log):
        feed = LiveFeed(source, Rollover(near_gps_s, orbits), Recorder(orbits))
        feed.start()
        session.attach_receiver(LiveFollower(session, feed, place_given))
        return []
    replay = Replay(source)
    if request.time is None:
        session.timekeeper.go_to(replay.first.gps_s)
    far = _open_observations(session, replay, request) if source.is_rinex else []
    session.attach_receiver(ReplayFollower(session, replay, place_given, overruled=bool(far)))
    return date_warnings(replay.first) + far


def _open_observations(session: Session, replay: Replay, request: SceneRequest) -> list[str]:
    """Refuse RINEX that lacks a place or orbits. Warns if --at overrules its header's position."""
    from skydop_tui.inputs import observed

    orbits, start_s = session.scene.orbits, session.clock.anchor_s
    observed.require_orbits(replay.name, orbits)
    lead_s = (hard_limits_s(orbits) or (start_s,))[0] - start_s
    if request.time is None and 0 < lead_s < _LONGEST_LEAD_S:  # The log begins before its orbits.
        session.timekeeper.go_to(start_s := start_s + lead_s)
    report = finished(replay.report_at(session.calendar.gps_s(start_s)))
    orbits = session.scene.listed_for(report.gps_s).orbits
    observed.require_covering(replay.name, report, orbits, session.calendar)
    given = None if request.at is None else session.scene.observer
    return observed.placed(replay.name, report, given)[1]


class Follower(ABC):
    """What a live receiver and a log have in common, as the `Receiver` of a session."""

    def __init__(self, session: Session, place_given: bool) -> None:
        self._session, self._tether = session, Tether(session, place_given)
        self.status: ReceiverStatus | None = None
        """The result of the last update; None away from the receiver's time or place."""

    @abstractmethod
    def update(self) -> None: ...

    @property
    def awaits_more(self) -> bool:
        return False

    def assessment(self, frame: Frame) -> Assessment | None:
        """What has come in since the start. It is renewed seldom, since it changes slowly."""
        if self.status is None or self.status.report is None:
            return None
        gps_s = self.status.report.gps_s

        def job(_: Assessment | None) -> Job[Assessment | None]:
            if (tally := (yield from self._tally(gps_s))) is None:
                return None
            yield 1.0
            assessment = Assessment(tally, frame.scene.mask)
            assessment.headline()  # Its findings are too slow to leave for drawing.
            return assessment

        subject = self, frame.scene.orbits, frame.scene.mask, self._session.timekeeper.jumps
        known: Assessment | None = frame.jobs.peek("signals", subject).value
        every_s = _ASSESS_EVERY_S if known and known.tally.epochs > _ASSESS_EVERY_S else 2.0
        moment = gps_s // (
            every_s * (1 if frame.clock.paused else max(abs(frame.clock.rate) / 5, 1))
        )
        return frame.jobs.get("signals", subject, moment, job, eager="never").value

    @abstractmethod
    def _tally(self, until_gps_s: float) -> Job[Tally | None]: ...

    def absence(self, frame: Frame) -> Notice:
        key, position = frame.keymap.shown, self._tether.position
        why = "The clock has left the receiver's time."
        if self._tether.away and position is None:
            why = "This is not the receiver's place."
        elif self._tether.away and position is not None:
            why = f"The receiver is {format_distance(position, frame.scene.observer)} away."
        back = f"{key('reset_time')} goes back to it."
        if not frame.scene.orbits.satellites:
            return Notice(f"{why} {back} Any other sky needs orbits: {key('orbits')} chooses them.")
        if uncovered := coverage_notice(frame):
            return Notice(f"{why} {back} {uncovered.text}", True)
        return Notice(f"{why} {back} This sky is predicted.")

    def evidence(self) -> Job[Evidence]:
        # With a position, the distance is judged once the evidence is in.
        if self._tether.away and self._tether.position is None:
            key = self._session.keymap.shown
            advice = f"{key('mask_cancel')} then {key('reset_time')} goes there"
            raise SkydopError(f"this is not the receiver's place; {advice}")
        return self._evidence()

    @abstractmethod
    def _evidence(self) -> Job[Evidence]: ...

    def _assumption(self, report: Report | None) -> str | None:
        """Say so if a sky with no position is compared with predictions for some other place."""
        if report and self._tether.unplaced and self._session.scene.orbits.satellites:
            return "the receiver gives no position, so the predictions are for home; --at gives it"
        return None


class LiveFollower(Follower):
    """Follows a live receiver. A pause holds the last report; a jump or warp detaches from it."""

    def __init__(self, session: Session, feed: LiveFeed, place_given: bool) -> None:
        super().__init__(session, place_given)
        self._feed = feed
        # --time overrides the receiver's own clock, by a difference that the first report fixes.
        self._typed_s, self._ahead_s = session.timekeeper.typed_time_s, 0.0
        self._last_clock: Clock | None = None
        self._attached = True
        self._shown: Report | None = None

    def close(self) -> None:
        self._feed.close()
        self._tether.release()

    def resume(self) -> None:
        self._attached, self._last_clock = True, None
        self._tether.go_back()
        self._session.timekeeper.start(1.0, paused=False)

    def _evidence(self) -> Job[Evidence]:
        if (tally := (yield from self._tally(math.inf))) is None:
            raise SkydopError("the receiver has listed no satellites yet")
        return tally.evidence

    def _tally(self, until_gps_s: float) -> Job[Tally | None]:
        return in_one_step(self._feed.recorder.tally)

    def update(self) -> None:
        session, feed, clock = self._session, self._feed, self._session.clock
        feed.recorder.use_orbits(session.scene.orbits)
        if feed.rollover.orbits is not session.scene.orbits:
            feed.rollover = Rollover(feed.rollover.near_gps_s, session.scene.orbits)
        if self._last_clock is not None:
            jumped = abs(clock.anchor_s - self._last_clock.time_s(clock.anchored_at_s)) > 0.5
            self._attached &= not (jumped or clock.warp != 1 or clock.backwards)
        state = "waiting"
        if (latest := feed.latest) is not None:
            report, silent_s = latest[0], session.real_time.monotonic_s() - latest[1]
            stale = silent_s > STALE_AFTER_S or feed.trouble
            state = f"stale {format_duration(silent_s, Precision.ROUGH)}" if stale else ""
            if self._typed_s is not None:
                self._ahead_s, self._typed_s = self._typed_s - report.gps_s, None
            if self._attached and (self._shown is None or not clock.paused):
                if report.rolled_over and not (self._shown and self._shown.rolled_over):
                    session.notices.warn(date_warnings(report))
                self._shown, time_s = report, report.gps_s + self._ahead_s + silent_s
                if abs(session.time_s - time_s) > 1.5:
                    session.timekeeper.go_to(time_s)
        self._last_clock, shown = session.clock, self._shown
        self._tether.update(shown.observer if shown else None)
        trouble = self._assumption(shown)
        if feed.trouble:
            trouble = f"{feed.trouble}. Trying again."
        time_s = shown.gps_s + self._ahead_s if shown else session.time_s
        status = ReceiverStatus(feed.name, shown, time_s, state, trouble, feed.history, feed.losses)
        self.status = status if self._attached and not self._tether.away else None


class ReplayFollower(Follower):
    """Plays a log at the pace of the session's clock, and follows it if it is still growing."""

    def __init__(
        self, session: Session, replay: Replay, place_given: bool, overruled: bool = False
    ) -> None:
        """With `overruled`, the position in a RINEX header is passed over for the one given."""
        super().__init__(session, place_given)
        self._tail, self._overruled, self._recorded_s = Tail(session), overruled, math.nan
        self._replay, self._shown, self._orbits = replay, replay.first, session.scene.orbits
        self._recorder: LogRecorder | None = None

    @property
    def awaits_more(self) -> bool:
        return self._tail.awaits_more

    def close(self) -> None:
        self._session.jobs.abandon("replay")
        self._session.jobs.abandon("signals")
        self._tether.release()

    def resume(self) -> None:
        self._tether.go_back()
        self._shown = self._replay.first
        self._session.timekeeper.jump_to(self._replay.first.gps_s)

    def _evidence(self) -> Job[Evidence]:
        scene = self._session.scene
        return whole_evidence(self._replay.log, scene.orbits, scene.observer)

    def _tally(self, until_gps_s: float) -> Job[Tally | None]:
        log, scene, recorder = self._replay.log, self._session.scene, self._recorder
        if recorder is None or recorder.log is not log or recorder.orbits is not scene.orbits:
            given = scene.observer if log.is_rinex else None
            self._recorder = recorder = LogRecorder(log, scene.orbits, given)
        return recorder.tally_until(until_gps_s)

    def _redate(self) -> None:
        """Open the log afresh if newly chosen orbits show that its week number has rolled over."""
        session, first = self._session, self._replay.first
        self._orbits = session.scene.orbits
        log = self._replay.log.with_orbits(self._orbits)
        if not first.rolled_over and log.rollover.mended(first).rolled_over:
            self._replay = Replay(log)
            self._shown = self._replay.first
            session.timekeeper.jump_to(session.time_s + self._shown.gps_s - first.gps_s)
            session.notices.clear()  # It would call the orbits stale, by the wrong date.
            session.notices.warn(date_warnings(self._shown))

    def update(self) -> None:
        if self._orbits is not self._session.scene.orbits:
            with suppress(SkydopError):  # A log that has gone is reported when it is next read.
                self._redate()
        self._replay = self._tail.watch(self._replay)
        session, replay, trouble = self._session, self._replay, self._tail.trouble
        asked_s = self._tail.asked_s()
        try:
            if self._tail.readable:
                seek, moment = replay.report_at(asked_s), (asked_s, self._tail.growths)
                report, fresh = session.jobs.get("replay", replay, moment, lambda _: seek, "always")
                self._shown = report if report and fresh else self._shown
        except SkydopError as error:
            trouble = str(error)
        state, shown, index = self._tail.hold_clock(replay), self._shown, replay.index
        gap_s = abs(session.time_s - shown.gps_s)
        if gap_s > max(STALE_AFTER_S, 1.5 * index.interval_s, abs(session.clock.rate)):
            word = "waiting" if state == FOLLOWING else "stale"
            reading = session.jobs.working_on("replay") and state != FOLLOWING
            state = "reading" if reading else f"{word} {format_duration(gap_s, Precision.ROUGH)}"
        if replay.log.is_rinex:
            trouble = trouble or self._follow_observations()
        else:
            self._tether.update(shown.observer or replay.first.observer)
        trouble = trouble or self._assumption(shown)
        status = ReceiverStatus(
            replay.name, shown, shown.gps_s, state, trouble, index.history, index.losses
        )
        self.status = None if self._tether.away else status

    def _follow_observations(self) -> str | None:
        """Go to the header's place, and record the PDOP, which RINEX lacks. Returns any trouble."""
        from skydop_tui.inputs.observed import uncovered

        session, shown, replay = self._session, self._shown, self._replay
        self._tether.update(None if self._overruled else shown.observer)
        if shown.gps_s != self._recorded_s and not self._tether.away:
            self._recorded_s = shown.gps_s
            dop = compare_report(session.scene, shown, shown.gps_s).sky.dop
            lasts_s = min(max(replay.index.interval_s, abs(session.clock.rate)), _LONGEST_BAR_S)
            pdop = dop.pdop if isinstance(dop, Dop) else math.inf
            for back_s in range(max(round(lasts_s), 1)):
                replay.index.history.record(shown.gps_s - back_s, pdop)
        return uncovered(replay.name, shown, session.scene.orbits, session.calendar)
