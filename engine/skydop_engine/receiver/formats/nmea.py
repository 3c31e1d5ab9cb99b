"""NMEA 0183 sentences, gathered into cycles.

pynmeagps is not used. It takes Quectel's $PQGSV for a proprietary sentence and finds no
satellites in it, and it is ten times too slow for a day's log.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import DAY_S, GpsSeconds, day_number, gps_from_utc_s
from skydop_engine.receiver.carrying import Carried, Source
from skydop_engine.receiver.formats.gsa import Gsa, used_ids
from skydop_engine.receiver.formats.gsv import GsvGroups, signal_of
from skydop_engine.receiver.formats.numbering import Numbering
from skydop_engine.receiver.report import SIMULATED, LatestLists, Losses, Report, ReportedDop

_TIME_FIELDS = {"RMC": 1, "GGA": 1, "GNS": 1, "GLL": 5}
_MODE_FIELDS = {"RMC": 12, "GNS": 6, "GLL": 7}
_CLOCK = re.compile(r"([01][0-9]|2[0-3])([0-5][0-9])([0-6][0-9](\.[0-9]*)?)")
_ANGLE = re.compile(r"([0-9]{1,3})([0-5][0-9](\.[0-9]*)?)")
_QUALITIES = {"2": "DGPS", "4": "RTK fixed", "5": "RTK float", "6": "dead reckoning"}
_QUALITIES |= {"7": "entered by hand", "8": SIMULATED}
_MOST_SENTENCES = 100  # Of one kind in a cycle. More mean that the time has stopped.
_ZDA_ASIDE_S = 60.0


@dataclass
class _Cycle:
    """What the sentences of one cycle have said so far. `has_fix` is None if none has told."""

    clock_s: float | None = None
    zda_clock_s: float | None = None
    date: tuple[float, float | None] | None = None
    """The start of the day in UTC seconds, and the time of day in the sentence that gave it."""
    seen: set[str] = field(default_factory=set)
    timed: bool = False
    gsas: list[Gsa] = field(default_factory=list)
    has_fix: bool | None = None
    quality: str | None = None
    simulated: bool = False
    observer: Observer | None = None


def _clock_s(text: str) -> float | None:
    match = _CLOCK.fullmatch(text)
    return 3600 * int(match[1]) + 60 * int(match[2]) + float(match[3]) if match else None


def clock_of(fields: list[str]) -> float | None:
    """The UTC time of day of the fix that a sentence tells of, if it does."""
    at = _TIME_FIELDS.get(fields[0][2:], len(fields))
    return _clock_s(fields[at]) if at < len(fields) else None


class Ended(NamedTuple):
    """A cycle's report, and which parts of it are the cycle's own and not carried."""

    report: Report
    tells_fix: bool
    lists_satellites: bool
    knows_used: bool
    """Whether the receiver sends GSA at all."""


class NmeaCycles:
    """Makes a report whenever the time changes or, without a time, when a sentence repeats."""

    def __init__(self, losses: Losses, day_utc_s: float) -> None:
        self._losses, self._numbering = losses, Numbering()
        self._cycle, self._groups = _Cycle(), GsvGroups(losses, self._numbering)
        self._lists, self._gsas = LatestLists(losses), Carried[list[Gsa]]()
        self._fixes, self._qualities = Carried[bool](), Carried[str]()
        self._day_utc_s, self._dated = day_utc_s, False
        self._clock_s: float | None = None
        self._observer: Observer | None = None
        self._usual_counts: dict[object, int] = {}
        self._sends_gsa = False

    def take(self, fields: list[str]) -> Report | None:
        """Read a sentence's fields, address first, and return the report that it ends, if any."""
        address, kind, report = fields[0], fields[0][2:], None
        try:
            if kind in _TIME_FIELDS:
                report = self._read_time(address, _clock_s(fields[_TIME_FIELDS[kind]]))
                self._read_position(kind, fields)
            elif kind == "ZDA":
                report = self._read_zda_time(address, _clock_s(fields[1]))
                if fields[4] and self._cycle.date is None:
                    self._set_date(int(fields[4]), int(fields[3]), int(fields[2]), fields[1])
            elif kind == "GSV":
                report = self._begin_group(fields) if int(fields[2]) == 1 else None
                self._groups.read(fields)
            elif kind == "GSA":
                report = self._end_cycle() if len(self._cycle.gsas) > _MOST_SENTENCES else None
                self._cycle.gsas.append(Gsa.of(fields))
                self._sends_gsa = True
        except (ValueError, IndexError):
            self._losses.unreadable += 1
        return report

    def _read_time(self, address: str, clock_s: float | None) -> Report | None:
        cycle = self._cycle
        ends = address in cycle.seen
        if clock_s is not None and cycle.clock_s is not None:
            # Within one cycle, some sentences leave out the fraction of the second.
            ends = clock_s != cycle.clock_s and (ends or int(clock_s) != int(cycle.clock_s))
        report = self._end_cycle() if ends or _aside(clock_s, cycle.zda_clock_s) else None
        cycle = self._cycle
        cycle.seen.add(address)
        cycle.timed, cycle.clock_s = True, clock_s if cycle.clock_s is None else cycle.clock_s
        return report

    def _read_zda_time(self, address: str, clock_s: float | None) -> Report | None:
        """ZDA tells the time of sending, which may be seconds after that of the cycle's fix."""
        cycle = self._cycle
        repeats = address in cycle.seen and (clock_s is None or clock_s != cycle.zda_clock_s)
        report = self._end_cycle() if repeats or _aside(clock_s, cycle.clock_s) else None
        self._cycle.seen.add(address)
        self._cycle.timed, self._cycle.zda_clock_s = True, clock_s
        return report

    def _begin_group(self, fields: list[str]) -> Report | None:
        key = fields[0] + signal_of(fields)
        repeats = key in self._cycle.seen and not self._cycle.timed
        report = (
            self._end_cycle() if repeats or len(self._groups.closed) > _MOST_SENTENCES else None
        )
        self._cycle.seen.add(key)
        return report

    @property
    def clock_s(self) -> float | None:
        """The open cycle's time of day."""
        return self._cycle.clock_s

    @property
    def dated_gps_s(self) -> GpsSeconds | None:
        """Noon of the latest date that a sentence has given."""
        date = self._cycle.date or ((self._day_utc_s, None) if self._dated else None)
        return GpsSeconds(date[0] + DAY_S / 2) if date else None

    def tells(self) -> tuple[bool, bool, bool]:
        """What the open cycle has so far: see `Ended`."""
        tells_fix = self._cycle.has_fix is not None or bool(self._cycle.gsas)
        return tells_fix, bool(self._groups.closed), self._sends_gsa

    def end(self) -> Ended | None:
        """End the open cycle, if any, because another protocol shows that its epoch is over."""
        told = self.tells()
        return Ended(self._end_cycle(), *told) if any(told[:2]) or self._cycle.timed else None

    def finish(self) -> Report | None:
        """Report the last cycle, as complete only if it has as much as the last that began so."""
        self._groups.close_all()
        cycle, counts = self._cycle, self._counts()
        if not counts and cycle.has_fix is None and (self._clock_s is not None or not cycle.seen):
            return None
        return self._end_cycle(any(n < self._usual_counts.get(key, 0) for key, n in counts.items()))

    def _counts(self) -> dict[object, int]:
        """How many GSV groups and GSAs this cycle has, each under the source of its first."""
        groups, gsas = self._groups.closed, self._cycle.gsas
        counts: dict[object, int] = {}
        if whole := [group for group in groups if group.whole]:
            counts[whole[0].source.speaker] = len(whole)
        elif groups:
            counts[None] = 0
        return counts | {(gsa.talker, gsa.system): len(gsas) for gsa in gsas[:1]}

    def _read_position(self, kind: str, fields: list[str]) -> None:
        cycle, observer = self._cycle, None
        simulated = kind in _MODE_FIELDS and "S" in "".join(fields[_MODE_FIELDS[kind] :][:1])
        height_m = self._observer.height_m if self._observer else 0.0  # RMC and GLL give none.
        if kind == "RMC":
            if len(fields[9]) == 6:
                day, month, year = (int(fields[9][at : at + 2]) for at in (0, 2, 4))
                self._set_date(year + (1900 if year >= 80 else 2000), month, day, fields[1])
            if fields[2] == "A" or simulated:
                observer = cycle.observer or _place(fields[3:7], height_m)
        elif kind == "GLL":
            if fields[6] == "A" or simulated:
                observer = cycle.observer or _place(fields[1:5], height_m)
        else:
            cycle.quality = fields[6] if kind == "GGA" else cycle.quality
            if fields[6].strip("0N"):
                above_geoid_m, geoid_m = fields[9], fields[11 if kind == "GGA" else 10]
                observer = _place(fields[2:6], float(above_geoid_m or 0) + float(geoid_m or 0))
        cycle.observer = observer or cycle.observer
        cycle.has_fix, cycle.simulated = cycle.observer is not None, cycle.simulated or simulated

    def _set_date(self, year: int, month: int, day: int, clock: str) -> None:
        if 1981 <= year < 2079:  # Before its first fix a receiver counts from 1980.
            self._cycle.date = day_number(year, month, day) * DAY_S, _clock_s(clock)

    def _time_of(self, cycle: _Cycle) -> GpsSeconds:
        """A cycle's time, on its own date or else on the day that the stream has reached."""
        clock_s = cycle.zda_clock_s if cycle.clock_s is None else cycle.clock_s
        if clock_s is None:
            clock_s = 0.0 if self._clock_s is None else self._clock_s + 1
        if cycle.date is not None:
            (self._day_utc_s, dated_at_s), self._dated = cycle.date, True
            if dated_at_s is not None:  # Midnight may lie between a fix and its ZDA.
                self._day_utc_s += DAY_S * round((dated_at_s - clock_s) / DAY_S)
        elif self._clock_s is not None and clock_s < self._clock_s - DAY_S / 2:
            self._day_utc_s += DAY_S
        self._clock_s = clock_s
        return GpsSeconds(float(gps_from_utc_s(np.array(self._day_utc_s + clock_s))))

    def _end_cycle(self, cut_short: bool = False) -> Report:
        self._usual_counts |= self._counts()
        cycle, self._cycle = self._cycle, _Cycle()
        gps_s, (lists, lost) = self._time_of(cycle), self._groups.end_cycle()
        self._losses.partial_cycles += lost or cut_short
        self._observer = cycle.observer or self._observer
        listed, complete, settled = self._lists.update(gps_s, lists)
        has_fix = self._fixes.latest(gps_s, cycle.has_fix)

        by_source: dict[Source, list[Gsa]] = {}
        for gsa in cycle.gsas:
            by_source.setdefault(Source("", f"{gsa.talker}{gsa.system}"), []).append(gsa)
        gsas = [gsa for some in self._gsas.update(gps_s, by_source) for gsa in some]
        # A receiver that never says which it uses is taken to use all that it hears.
        used = {entry.id for entry in listed if entry.snr_dbhz is not None}
        if gsas:
            if has_fix is False:  # An earlier solution ended with the fix.
                gsas = cycle.gsas
            used = used_ids(gsas, listed, self._numbering)
        heard = tuple(entry._replace(used=entry.id in used) for entry in listed)

        newest = cycle.gsas or gsas
        dops = [gsa.dop for gsa in newest] or [ReportedDop()]
        dop = next((one for one in dops if one.pdop is not None), dops[-1])
        mode = {"2": "2D", "3": "3D"}.get(max((gsa.mode for gsa in gsas), default=""), "")
        quality = _QUALITIES.get(self._qualities.latest(gps_s, cycle.quality) or "", "fix")
        fix_type = f"{mode} {SIMULATED if cycle.simulated else quality}".strip()
        fix = self._observer, bool(mode) if has_fix is None else has_fix, fix_type
        return Report(gps_s, self._dated, *fix, dop, heard, complete and not cut_short, settled)


def _aside(clock_s: float | None, other_s: float | None) -> bool:
    """Whether two times of day are too far apart for one cycle."""
    if clock_s is None or other_s is None:
        return False
    return _ZDA_ASIDE_S < abs(clock_s - other_s) < DAY_S - _ZDA_ASIDE_S


def _place(fields: list[str], height_m: float) -> Observer | None:
    angles_deg = []
    for text, side, sides in zip(fields[::2], fields[1::2], (("N", "S"), ("E", "W")), strict=True):
        match = _ANGLE.fullmatch(text)
        if not match or side not in sides:
            return None
        angles_deg.append((int(match[1]) + float(match[2]) / 60) * (1 if side == sides[0] else -1))
    try:
        return Observer(angles_deg[0], angles_deg[1], height_m)
    except SkydopError:
        return None
