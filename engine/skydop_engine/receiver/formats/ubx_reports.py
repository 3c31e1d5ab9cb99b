"""Makes one report of all that UBX and NMEA have said in an epoch."""

import math
from contextlib import suppress

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer, observer_from_ecef
from skydop_engine.geodesy.timescales import (
    DAY_S,
    HOUR_S,
    WEEK_S,
    GpsSeconds,
    leap_seconds_at,
)
from skydop_engine.receiver.carrying import Carried
from skydop_engine.receiver.formats.nmea import Ended
from skydop_engine.receiver.formats.ubx_messages import NAV_SAT, READERS, Message, UbxPosition
from skydop_engine.receiver.formats.ubx_sky import JoinedLists, Listing
from skydop_engine.receiver.report import OBSERVED, Losses, Report, ReportedDop

_NMEA = -1  # Stands beside the kinds of UBX message.
_FEWEST_FOR_FIX = 4


class WeekClock:
    """Dates times of week. Until a week is told, they run on from the UTC day of `near_gps_s`."""

    def __init__(self, near_gps_s: GpsSeconds) -> None:
        self.gps_s, self.dated = near_gps_s, False
        self._week_start_s: float | None = None

    def move_to(self, time_of_week_s: float, dates_s: list[float]) -> None:
        """Take an epoch's time, and what its messages say of the date: see `Message.dated_s`."""
        if dated_s := next(filter(None, dates_s), None):
            self._week_start_s = WEEK_S * round((dated_s - time_of_week_s) / WEEK_S)
        elif self._week_start_s is None:
            leap_s = leap_seconds_at(self.gps_s)
            days = (self.gps_s - leap_s) // DAY_S - (time_of_week_s - leap_s) // DAY_S
            self._week_start_s = days * DAY_S
        else:
            weeks = round((self.gps_s - time_of_week_s - self._week_start_s) / WEEK_S)
            self._week_start_s += weeks * WEEK_S
        before_s, self.gps_s = self.gps_s, GpsSeconds(self._week_start_s + time_of_week_s)
        # After a leap in time, as where logs are joined, the week may be any.
        runs_on = self.dated and abs(self.gps_s - before_s) < HOUR_S
        self.dated = bool(dated_s) if dates_s else runs_on


class UbxReports:
    """Takes each fact from the best message that tells it, and carries it until the next."""

    def __init__(self, losses: Losses, near_gps_s: GpsSeconds) -> None:
        self._losses, self._lists, self.clock = losses, JoinedLists(), WeekClock(near_gps_s)
        self._fix_types, self._inferred_fixes = Carried[str](), Carried[bool]()
        self._dops = [Carried[float]() for _ in ReportedDop._fields]
        self._observer: Observer | None = None
        self._begun = self._nmea_settled = False

    def report(
        self, time_of_week_s: float, by_kind: dict[int, Message], nmea: Ended | None
    ) -> Report | None:
        told = {kind: by_kind[kind] for kind in READERS if kind in by_kind}
        if nmea is not None:
            told[_NMEA] = _as_message(time_of_week_s, nmea)
            self._nmea_settled = nmea.report.settled
        messages = list(told.values())
        self._set_clock(time_of_week_s, told)
        gps_s = self.clock.gps_s

        lists = {kind: one.listing for kind, one in told.items() if one.listing is not None}
        begun, self._begun = self._begun, True
        if not (begun or lists or any(one.place or one.fix_type is not None for one in messages)):
            return None  # The tail of an epoch, which would pass for one without a fix.
        if NAV_SAT in lists and _NMEA in lists:  # NAV-SAT can miss a use of the second band alone.
            lists[NAV_SAT].used = {*(lists[NAV_SAT].used or ()), *(lists[_NMEA].used or ())}
        satellites = self._lists.update(gps_s, lists)
        if _NMEA not in lists and any(one.angles_deg for one in lists.values()):
            self._losses.missing_directions += sum(s.azimuth_deg is None for s in satellites)
        fix_type = self._fix_type(gps_s, messages)
        if fix_type:
            self._observer = _observer(messages) or self._observer
        current = self._lists.current
        # A stream's first epoch may have been joined midway, after its time and place.
        settled = self._nmea_settled if list(current) == [_NMEA] else begun
        fix = self._observer, bool(fix_type), fix_type, self._dop(gps_s, messages, fix_type)
        complete = all(one.whole for one in current.values())
        return Report(gps_s, self.clock.dated, *fix, satellites, complete, settled)

    def _set_clock(self, time_of_week_s: float, told: dict[int, Message]) -> None:
        dates_s = [one.dated_s for one in told.values() if one.dated_s is not None]
        if dates_s[:1] == [0] and _NMEA in told:  # NMEA keeps its last date through a restart.
            dates_s = [one.dated_s or 0.0 for kind, one in told.items() if kind != _NMEA]
        self.clock.move_to(time_of_week_s, dates_s)

    def _fix_type(self, gps_s: GpsSeconds, messages: list[Message]) -> str:
        """The fix as told or, failing that, as a sure position or the satellites in use show it."""
        told = [one.fix_type for one in messages if one.fix_type is not None]
        best = max(told, key=lambda words: "RTK" in words) if told and told[0] else None
        if (fix_type := self._fix_types.latest(gps_s, best or ("" if told else None))) is not None:
            return fix_type
        signs = [not one.place.vague for one in messages if one.place is not None]
        lists = (one.listing for one in messages if one.listing and one.fix_type is None)
        signs += [len(one.used) >= _FEWEST_FOR_FIX for one in lists if one.used is not None]
        if (inferred := self._inferred_fixes.latest(gps_s, next(iter(signs), None))) is not None:
            return "fix" if inferred else ""
        heard = any(one.strengths_dbhz for one in self._lists.current.values())
        return OBSERVED if heard and self._observer is None else ""

    def _dop(self, gps_s: GpsSeconds, messages: list[Message], fix_type: str) -> ReportedDop:
        told = [one.dop for one in messages if one.dop is not None]
        values = []
        for at, carried in enumerate(self._dops):
            value = next(filter(None, (dop[at] for dop in told)), None)
            withdrawn = bool(told) and not any(dop.pdop for dop in told)
            values.append(carried.latest(gps_s, value or (math.inf if withdrawn else None)))
        return ReportedDop(*(one if fix_type and one != math.inf else None for one in values))


def _as_message(time_of_week_s: float, nmea: Ended) -> Message:
    report, message = nmea.report, Message(time_of_week_s)
    if report.dated:
        message.dated_s = report.gps_s
    if nmea.tells_fix:
        message.fix_type = report.fix_type if report.has_fix else ""
        message.dop = report.dop if any(report.dop) else None
        if report.has_fix and (here := report.observer):
            message.place = UbxPosition((here.latitude_deg, here.longitude_deg, here.height_m))
    if nmea.lists_satellites:
        message.listing = Listing.of(report, nmea.knows_used)
    return message


def _observer(messages: list[Message]) -> Observer | None:
    for place in (one.place for one in messages if one.place and not one.place.vague):
        with suppress(SkydopError):
            x, y, z = place.coordinates
            return observer_from_ecef(x, y, z) if place.ecef else Observer(x, y, z)
    return None
