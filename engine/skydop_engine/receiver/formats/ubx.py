"""UBX messages, and any NMEA sentences among them, gathered into epochs."""

import math
import struct

from skydop_engine.geodesy.timescales import DAY_S, WEEK_S, GpsSeconds, leap_seconds_at
from skydop_engine.receiver.formats.nmea import Ended, NmeaCycles, clock_of
from skydop_engine.receiver.formats.ubx_frames import UbxFrame
from skydop_engine.receiver.formats.ubx_messages import NAV_EOE, READERS, Message
from skydop_engine.receiver.formats.ubx_reports import UbxReports
from skydop_engine.receiver.report import Losses, Report

_RAW_CLASS = 2
_SAME_EPOCH_S = 0.015  # NMEA's times are in hundredths of a second.
_SAME_RAW_EPOCH_S = 0.05  # Raw data is timed by the receiver's own clock, which drifts.
_LATEST_S = 1.5  # A busy receiver sends a message this long after those of later epochs.
_MOST_LEAP_ERROR_S = 20
_MOST_UNTIMED_CYCLES = 10  # Of NMEA, with no UBX between them. More mean that UBX has stopped.


class UbxEpochs:
    """Makes a report at NAV-EOE, or when either protocol moves on to another time.

    A message that comes late goes with the epoch that is open, or else with the next.
    """

    def __init__(self, losses: Losses, near_gps_s: GpsSeconds, nmea: NmeaCycles) -> None:
        self._losses, self._nmea, self._reports = losses, nmea, UbxReports(losses, near_gps_s)
        self._messages: dict[int, Message] = {}
        self._ended_nmea: Ended | None = None
        self._time_of_week_s = math.nan
        self._open = self._timed_by_raw = self._timed_by_nmea = False
        self._more_follows_eoe = False
        """Whether an epoch has gone on after its NAV-EOE, which is then no longer trusted."""
        self._untimed_cycles = 0
        self._nmea_ahead_s = 0
        """Until it has the almanac, a receiver's UTC lacks the leap seconds since it was made."""

    def take_frame(self, frame: UbxFrame) -> Report | None:
        if not frame.payload:  # A poll, which some programs log beside its answer.
            return None
        try:
            message = READERS[frame.kind](frame.payload)
            if not -1 <= message.time_of_week_s <= WEEK_S + 1:
                raise ValueError
        except (ValueError, struct.error):
            self._losses.unreadable += 1
            return None
        report = self._move_by_ubx(message.time_of_week_s, frame.kind)
        self._messages[frame.kind], self._untimed_cycles = message, 0
        if frame.kind == NAV_EOE and report is None and not self._more_follows_eoe:
            is_this_epochs = abs(self._step_s(message.time_of_week_s, WEEK_S)) < _SAME_RAW_EPOCH_S
            return self._end() if is_this_epochs else None
        return report

    def _move_by_ubx(self, time_of_week_s: float, kind: int) -> Report | None:
        """Begin an epoch if this time is a new one, and return the report of the one before."""
        report, raw = None, kind >> 8 == _RAW_CLASS
        if math.isnan(self._time_of_week_s):
            self._time_of_week_s, self._timed_by_raw, self._open = time_of_week_s, raw, True
            if (clock_s := self._nmea.clock_s) is not None:  # NMEA has begun an epoch already.
                self._time_of_week_s += self._nmea_step_s(clock_s)
                self._timed_by_raw, self._timed_by_nmea = False, True
        step_s = self._step_s(time_of_week_s, DAY_S if self._timed_by_nmea else WEEK_S)
        if self._timed_by_nmea and (behind_s := _leap_error_s(-step_s)):
            self._nmea_ahead_s, step_s = self._nmea_ahead_s + behind_s, 0
        same_s = _SAME_RAW_EPOCH_S if raw != self._timed_by_raw else _SAME_EPOCH_S
        # At a high rate, the next epoch may be nearer than the drift that is allowed for.
        if raw != self._timed_by_raw and self._open and (old := self._messages.get(kind)):
            same_s = min(same_s, abs(time_of_week_s - old.time_of_week_s) / 2 or same_s)
        if not -_LATEST_S < step_s < same_s:
            report = self._end()
            self._open = True
        else:
            self._more_follows_eoe |= not self._open
            if step_s <= -same_s or (raw and not self._timed_by_raw):
                return None
        self._time_of_week_s, self._timed_by_raw, self._timed_by_nmea = time_of_week_s, raw, False
        return report

    def take_sentence(self, fields: list[str]) -> Report | None:
        report, clock_s = None, clock_of(fields)
        if clock_s is not None and not math.isnan(self._time_of_week_s):
            report = self._move_by_nmea(clock_s)
        told = self._nmea.tells()
        if (ended := self._nmea.take(fields)) is None:
            return report
        self._ended_nmea = Ended(ended, *told)
        if clock_s is None and self._open:
            return self._end(with_open_nmea=False)
        self._untimed_cycles += clock_s is None
        alone = self._untimed_cycles > _MOST_UNTIMED_CYCLES or math.isnan(self._time_of_week_s)
        return report or (ended if alone else None)

    def _move_by_nmea(self, clock_s: float) -> Report | None:
        step_s, self._untimed_cycles = self._nmea_step_s(clock_s), 0
        if not self._timed_by_nmea:
            mended_s = min(_leap_error_s(-step_s), self._nmea_ahead_s)
            self._nmea_ahead_s, step_s = self._nmea_ahead_s - mended_s, step_s + mended_s
        if -_LATEST_S < step_s < (_SAME_RAW_EPOCH_S if self._timed_by_raw else _SAME_EPOCH_S):
            self._more_follows_eoe |= not self._open
            return None
        report = self._end()
        # The epoch just ended may have told the date, and so the leap seconds.
        self._time_of_week_s = round(self._time_of_week_s + self._nmea_step_s(clock_s), 3) % WEEK_S
        self._open, self._timed_by_raw, self._timed_by_nmea = True, False, True
        return report

    def _nmea_step_s(self, clock_s: float) -> float:
        leap_s = leap_seconds_at(self._nmea.dated_gps_s or self._reports.clock.gps_s)
        return self._step_s(clock_s + leap_s - self._nmea_ahead_s, DAY_S)

    def _step_s(self, time_s: float, period_s: float) -> float:
        """How far a time of day or of week lies after the latest epoch."""
        return math.remainder(time_s - self._time_of_week_s, period_s)

    def _end(self, with_open_nmea: bool = True) -> Report | None:
        if not self._open:
            return None
        nmea = (self._nmea.end() if with_open_nmea else None) or self._ended_nmea
        if nmea and nmea.report.dated and self._timed_by_nmea:  # Its clock told no weekday.
            days = round((nmea.report.gps_s - self._time_of_week_s) / DAY_S)
            self._time_of_week_s = (self._time_of_week_s + days * DAY_S) % WEEK_S
        messages, self._messages, self._ended_nmea, self._open = self._messages, {}, None, False
        return self._reports.report(self._time_of_week_s, messages, nmea)

    def finish(self) -> Report | None:
        """Report the last epoch, in which NMEA's lists may have been cut short."""
        told = self._nmea.tells()
        if math.isnan(self._time_of_week_s) or self._untimed_cycles > _MOST_UNTIMED_CYCLES:
            return self._nmea.finish()
        if last := self._nmea.finish():
            self._ended_nmea = Ended(last, *told)
        return self._end(with_open_nmea=False)


def _leap_error_s(backwards_s: float) -> int:
    """A step back in time from one protocol to the other, if it is of a few whole seconds."""
    whole_s = round(backwards_s)
    is_whole = abs(backwards_s - whole_s) < _SAME_RAW_EPOCH_S
    return whole_s if is_whole and 0 < whole_s <= _MOST_LEAP_ERROR_S else 0
