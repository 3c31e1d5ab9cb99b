"""Makes one report of all that UBX and NMEA have said in an epoch."""

import math

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer, observer_from_ecef
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S, WEEK_S, GpsSeconds, leap_seconds_at
from skydop_engine.receiver.current import CurrentValues
from skydop_engine.receiver.formats.nmea import EndedCycle
from skydop_engine.receiver.formats.ubx_messages import (
    DATE_UNKNOWN,
    NAV_SAT,
    READERS,
    UbxMessage,
    UbxPosition,
)
from skydop_engine.receiver.formats.ubx_sky import JoinedListings, UbxListing
from skydop_engine.receiver.report import OBSERVED, ListedSatellite, Losses, Report, ReportedDop

_NMEA = -1  # An NMEA cycle is treated as one more kind of message, and the least preferred.
_FEWEST_FOR_FIX = 4
_WITHDRAWN = math.inf  # Kept in place of a DOP that the receiver has ceased to know.


class WeekClock:
    """Turns times of week into GPS time.

    Until a message gives a date, the times run on from the UTC day of `near_gps_s`.
    """

    def __init__(self, near_gps_s: GpsSeconds) -> None:
        self.gps_s = near_gps_s
        self.dated = False
        self._week_start_s: float | None = None

    def move_to(self, time_of_week_s: float, dates_s: list[float]) -> None:
        """Take an epoch's time of week, and the `dated_s` of those messages that have one."""
        known_dates_s = [dated_s for dated_s in dates_s if dated_s != DATE_UNKNOWN]
        if known_dates_s:
            self._week_start_s = WEEK_S * round((known_dates_s[0] - time_of_week_s) / WEEK_S)
        elif self._week_start_s is None:
            leap_s = leap_seconds_at(self.gps_s)
            assumed_day = (self.gps_s - leap_s) // DAY_S
            day_of_week = (time_of_week_s - leap_s) // DAY_S
            self._week_start_s = (assumed_day - day_of_week) * DAY_S
        else:
            weeks_on = round((self.gps_s - time_of_week_s - self._week_start_s) / WEEK_S)
            self._week_start_s += weeks_on * WEEK_S

        before_s = self.gps_s
        self.gps_s = GpsSeconds(self._week_start_s + time_of_week_s)
        if dates_s:
            self.dated = bool(known_dates_s)
        elif abs(self.gps_s - before_s) >= HOUR_S:
            self.dated = False  # After a jump, as where logs were joined, the week may be any.


class UbxReports:
    """Takes each fact from the best message that gives it, and carries it until the next."""

    def __init__(self, losses: Losses, near_gps_s: GpsSeconds) -> None:
        self.clock = WeekClock(near_gps_s)
        self._losses = losses
        self._listings = JoinedListings()
        self._fix_types = CurrentValues[str]()
        self._inferred_fixes = CurrentValues[bool]()
        self._dops = {name: CurrentValues[float]() for name in ReportedDop._fields}
        self._observer: Observer | None = None
        self._begun = False
        self._nmea_settled = False

    def report(
        self, time_of_week_s: float, by_kind: dict[int, UbxMessage], nmea: EndedCycle | None
    ) -> Report | None:
        """The report of an epoch's messages, and of the NMEA cycle that came with them."""
        ranked = {kind: by_kind[kind] for kind in READERS if kind in by_kind}
        if nmea is not None:
            ranked[_NMEA] = _as_message(time_of_week_s, nmea)
            self._nmea_settled = nmea.report.settled
        messages = list(ranked.values())
        self._set_clock(time_of_week_s, ranked)
        gps_s = self.clock.gps_s

        # A stream may have been joined in the middle of its first epoch.
        is_first = not self._begun
        self._begun = True
        if is_first and not any(map(_has_fix_or_sky, messages)):
            return None  # The tail of an epoch would pass for an epoch without a fix.

        satellites = self._satellites(gps_s, ranked)
        fix_type = self._fix_type(gps_s, messages)
        if fix_type:
            self._observer = _best_observer(messages) or self._observer
        dop = self._dop(gps_s, messages)

        listings = self._listings.current
        only_nmea_lists = list(listings) == [_NMEA]
        return Report(
            gps_s=gps_s,
            dated=self.clock.dated,
            observer=self._observer,
            has_fix=bool(fix_type),
            fix_type=fix_type,
            dop=dop if fix_type else ReportedDop(),
            satellites=satellites,
            complete=all(listing.whole for listing in listings.values()),
            settled=self._nmea_settled if only_nmea_lists else not is_first,
        )

    def _set_clock(self, time_of_week_s: float, ranked: dict[int, UbxMessage]) -> None:
        dates_s = [message.dated_s for message in ranked.values() if message.dated_s is not None]
        # NMEA keeps its last date through a restart, so it cannot overrule UBX's doubt.
        if _NMEA in ranked and dates_s and dates_s[0] == DATE_UNKNOWN:
            ubx_messages = [message for kind, message in ranked.items() if kind != _NMEA]
            dates_s = [message.dated_s or DATE_UNKNOWN for message in ubx_messages]
        self.clock.move_to(time_of_week_s, dates_s)

    def _satellites(
        self, gps_s: GpsSeconds, ranked: dict[int, UbxMessage]
    ) -> tuple[ListedSatellite, ...]:
        listings = {kind: message.listing for kind, message in ranked.items() if message.listing}
        if NAV_SAT in listings and _NMEA in listings:
            # NAV-SAT can miss that a satellite is used, if only its second band is.
            used_by_nav_sat = listings[NAV_SAT].used or set()
            used_by_nmea = listings[_NMEA].used or set()
            listings[NAV_SAT].used = used_by_nav_sat | used_by_nmea
        satellites = self._listings.update(gps_s, listings)

        has_directions = any(listing.angles_deg for listing in listings.values())
        if has_directions and _NMEA not in listings:  # NMEA's reader counts its own.
            self._losses.missing_directions += sum(one.azimuth_deg is None for one in satellites)
        return satellites

    def _fix_type(self, gps_s: GpsSeconds, messages: list[UbxMessage]) -> str:
        """The fix as the receiver states it or, if it does not, as its other messages suggest."""
        stated = self._fix_types.latest(gps_s, _stated_fix_type(messages))
        if stated is not None:
            return stated
        inferred = self._inferred_fixes.latest(gps_s, _suggests_fix(messages))
        if inferred is not None:
            return "fix" if inferred else ""
        has_satellites = any(listing.cn0_dbhz for listing in self._listings.current.values())
        return OBSERVED if has_satellites and self._observer is None else ""

    def _dop(self, gps_s: GpsSeconds, messages: list[UbxMessage]) -> ReportedDop:
        """Each DOP from the best message that has it, or else carried from an earlier epoch."""
        dops = [message.dop for message in messages if message.dop is not None]
        is_withdrawn = bool(dops) and not any(dop.pdop for dop in dops)
        if_missing = _WITHDRAWN if is_withdrawn else None

        values = {}
        for name, carried in self._dops.items():
            given = (getattr(dop, name) for dop in dops)
            best = next(filter(None, given), if_missing)
            latest = carried.latest(gps_s, best)
            values[name] = None if latest == _WITHDRAWN else latest
        return ReportedDop(**values)


def _as_message(time_of_week_s: float, nmea: EndedCycle) -> UbxMessage:
    """What an NMEA cycle said itself, without what it carried from earlier ones."""
    report = nmea.report
    message = UbxMessage(time_of_week_s)
    if report.dated:
        message.dated_s = report.gps_s
    if nmea.content.has_fix_status:
        message.fix_type = report.fix_type if report.has_fix else ""
        message.dop = report.dop if any(report.dop) else None
        fix = report.observer
        if report.has_fix and fix is not None:
            message.position = UbxPosition((fix.latitude_deg, fix.longitude_deg, fix.height_m))
    if nmea.content.has_satellites:
        message.listing = UbxListing.of(report, knows_used=nmea.content.knows_used)
    return message


def _has_fix_or_sky(message: UbxMessage) -> bool:
    return any(part is not None for part in (message.fix_type, message.position, message.listing))


def _stated_fix_type(messages: list[UbxMessage]) -> str | None:
    """The best message's fix, unless another knows that it is RTK. None if none states one."""
    fix_types = [message.fix_type for message in messages if message.fix_type is not None]
    if not fix_types:
        return None
    best = fix_types[0]
    if not best:
        return ""
    return next((words for words in fix_types if "RTK" in words), best)


def _suggests_fix(messages: list[UbxMessage]) -> bool | None:
    """Whether the best position, or else the satellites in use, point to a fix. None if neither."""
    for message in messages:
        if message.position is not None:
            return not message.position.is_guess
    for message in messages:
        if message.listing is not None and message.listing.used is not None:
            return len(message.listing.used) >= _FEWEST_FOR_FIX
    return None


def _best_observer(messages: list[UbxMessage]) -> Observer | None:
    """The first position that is neither a guess nor impossible."""
    for message in messages:
        position = message.position
        if position is None or position.is_guess:
            continue
        make_observer = observer_from_ecef if position.ecef else Observer
        try:
            return make_observer(*position.coordinates)
        except SkydopError:
            continue
    return None
