"""Times: counted from T+0 in a simulated sky, on the calendar in a real one."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy import timescales
from skydop_engine.geodesy.timescales import DAY_S, GPS_EPOCH, HOUR_S, GpsSeconds
from skydop_tui.notation.numbers import plain_marks
from skydop_tui.notation.text import quoted
from skydop_tui.notation.typed_times import EXAMPLES, parse_moment_gps_s, parse_offset_s

_TICKS_S = tuple(60 * minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720))
_CENTURY_S = 36_525 * DAY_S


@dataclass(frozen=True)
class Calendar:
    """Parses and formats scene times: from T+0 if `simulated`, or else as dates in `zone`."""

    simulated: bool
    zone: tzinfo = UTC

    @property
    def limits_s(self) -> tuple[float, float]:
        return (-_CENTURY_S, _CENTURY_S) if self.simulated else (0.0, 2 * _CENTURY_S)

    @property
    def examples(self) -> str:
        return "+5h, -90m, +1d2h or T+05:30" if self.simulated else EXAMPLES

    def now_s(self, now: datetime) -> float:
        """The scene time that "now" stands for: T+0 in a simulated sky."""
        return 0.0 if self.simulated else float(math.floor(timescales.gps_from_utc(now)))

    def gps_s(self, time_s: float) -> GpsSeconds:
        """A scene time as GPS time, which only a real sky has."""
        if self.simulated:
            raise TypeError("a simulated sky has no GPS time")
        return GpsSeconds(time_s)

    def parse(self, text: str, now: datetime, shown_s: float | None = None) -> float:
        """A typed time as scene time. A bare time of day is on the day of `shown_s`, or today."""
        time_s = self.now_s(now)
        offset_s = 0.0 if plain_marks(text) == "now" else parse_offset_s(text, not self.simulated)
        if offset_s is not None:
            time_s += offset_s
        elif self.simulated:
            raise SkydopError(
                f"cannot read {quoted(text)} as a time in a simulated sky, which has no "
                f"calendar; count from T+0, as in {self.examples}, or use real orbits"
            )
        else:
            days = (self._local(s).date() for s in (time_s, time_s if shown_s is None else shown_s))
            time_s = parse_moment_gps_s(text, self.zone, *days)
        earliest_s, latest_s = self.limits_s
        if not earliest_s <= time_s <= latest_s:
            span = "100 years of T+0" if self.simulated else "GPS time, 1980-01-06 to 2179"
            raise SkydopError(f"{quoted(text)} is not within {span}")
        return time_s

    def _local(self, time_s: float) -> datetime:
        return timescales.utc_from_gps(self.gps_s(math.floor(time_s))).astimezone(self.zone)

    def minute_start_s(self, time_s: float) -> float:
        whole_s = math.floor(time_s)
        return float(whole_s - (whole_s % 60 if self.simulated else self._local(time_s).second))

    def whole_minutes_s(self, start_s: float, end_s: float) -> tuple[float, float]:
        """The whole minutes within a period or, if it has none, the minute in which it starts."""
        first_s, last_s = self.minute_start_s(math.ceil(start_s) + 59), self.minute_start_s(end_s)
        return (first_s, last_s) if first_s < last_s else (self.minute_start_s(start_s),) * 2

    def on_day_s(self, time_s: float, days_later: int, minutes: int | None = 0) -> float:
        """When the clock shows so many minutes past midnight, some days after that of a time.

        With None it shows the same as at that time. A simulated sky has midnight at T+0.
        """
        if self.simulated:
            day_s = time_s if minutes is None else time_s // DAY_S * DAY_S + 60 * minutes
            return day_s + days_later * DAY_S
        moment = self._local(time_s)
        if minutes is not None:
            moment = moment.replace(hour=0, minute=0, second=0) + timedelta(minutes=minutes)
        return timescales.gps_from_utc(moment + timedelta(days=days_later))

    def format_when(self, time_s: float, with_day: bool = False) -> str:
        """The minute in which a time lies, with its day if that is wanted."""
        if self.simulated:
            return f"T{_elapsed(self.minute_start_s(time_s), with_seconds=False)}"
        return f"{self._local(time_s):{'%a %m-%d ' * with_day}%H:%M}"

    def format_clock(self, time_s: float) -> str:
        """The time of day, beside a day that is named already."""
        if self.simulated:
            return _elapsed(time_s % DAY_S, with_seconds=False, plus="")
        return self.format_when(time_s)

    def format_day(self, time_s: float) -> str:
        if self.simulated:
            return f"day {time_s // DAY_S + 1:.0f}"
        return f"{self._local(time_s):%a %m-%d}"

    def format(self, time_s: float) -> str:
        if self.simulated:
            return f"T{_elapsed(math.floor(time_s))}"
        return f"{self._local(time_s):%Y-%m-%d %H:%M:%S %Z}"

    def format_to_minute(self, time_s: float) -> str:
        """As `format`, but without the seconds."""
        if self.simulated:
            return self.format_when(time_s)
        return f"{self._local(time_s):%Y-%m-%d %H:%M %Z}"

    def format_short(self, time_s: float) -> str:
        """As `format`, but without the date."""
        return self.format(time_s) if self.simulated else f"{self._local(time_s):%H:%M:%S %Z}"

    def format_minute(self, time_s: float) -> str:
        """Hours and minutes alone, for events near the time on screen."""
        if self.simulated:
            return _elapsed(60 * round(time_s / 60), with_seconds=False, plus="")
        return f"{self._local(time_s + 30):%H:%M}"

    def format_exact(self, time_s: float) -> str:
        """A time for JSON and CSV: UTC, with a fraction of a second only where there is one."""
        time_s = round(time_s, 3)
        milliseconds = round(abs(time_s) % 1 * 1000)
        fraction = f".{milliseconds:03}" if milliseconds else ""
        if self.simulated:
            return f"T{_elapsed(time_s)}{fraction}"
        utc = timescales.utc_from_gps(self.gps_s(math.floor(time_s)))
        return f"{utc:%Y-%m-%dT%H:%M:%S}{fraction}Z"

    def format_zoned(self, times_s: FloatArray) -> list[str]:
        """As `format_exact`, but in the zone, with its offset at each time."""
        if self.simulated:
            return [self.format_exact(time_s) for time_s in times_s.tolist()]
        utc_ms = np.round(1000 * timescales.utc_s_from_gps(times_s)).astype(np.int64)
        # Clocks change on a quarter of an hour.
        quarters, which = np.unique(utc_ms // 900_000, return_inverse=True)
        moments = [GPS_EPOCH + timedelta(minutes=15 * quarter) for quarter in quarters.tolist()]
        local = [moment.astimezone(self.zone) for moment in moments]
        offsets = [moment.utcoffset() or timedelta() for moment in local]
        ahead_ms = np.array([offset.total_seconds() * 1000 for offset in offsets])
        labels = ["Z" if self.zone is UTC else moment.isoformat()[19:] for moment in local]
        clocks = np.datetime64("1980-01-06", "ms") + (utc_ms + ahead_ms.astype(np.int64)[which])
        texts = np.datetime_as_string(clocks, "ms" if (utc_ms % 1000).any() else "s").tolist()
        return [text + labels[index] for text, index in zip(texts, which.tolist(), strict=True)]

    def zone_label(self, time_s: float) -> str:
        if self.simulated:
            return "T+"
        return re.sub("^UTC(?=[+-])|:00", "", f"{self._local(time_s):%Z}")

    def format_range(self, start_s: float, end_s: float) -> str:
        """Two times, without seconds if both are 0, and without a repeated date or zone."""
        ends_s = math.floor(start_s), math.floor(end_s)
        with_seconds = any(self.minute_start_s(s) != s for s in ends_s)
        if self.simulated:
            return " to ".join(f"T{_elapsed(s, with_seconds)}" for s in ends_s)
        start, end = map(self._local, ends_s)
        clock = "%H:%M:%S" if with_seconds else "%H:%M"
        zone = " %Z" if start.tzname() != end.tzname() else ""
        day = "%Y-%m-%d " if start.date() != end.date() else ""
        return f"{start:%Y-%m-%d {clock}{zone}} to {end:{day}{clock} %Z}"

    def ticks(self, start_s: float, end_s: float, most: int) -> list[tuple[float, str]]:
        """Axis ticks and their labels, at round local times. Midnight is labelled with its date."""
        needed_s = (end_s - start_s) / max(most, 1)
        size_s = next((s for s in _TICKS_S if s >= needed_s), math.ceil(needed_s / DAY_S) * DAY_S)
        if self.simulated:
            times_s = np.arange(math.ceil(start_s / size_s), end_s / size_s) * size_s
            return [
                (s, f"{s / HOUR_S:.0f}h" if size_s >= HOUR_S else self.format_minute(s))
                for s in times_s.tolist()
            ]
        moment = self._local(start_s).replace(hour=0, minute=0, second=0)
        ticks: list[tuple[float, str]] = []
        while (time_s := timescales.gps_from_utc(moment)) < end_s:
            shown = self._local(max(time_s, 0))
            if time_s >= start_s:
                label = f"{shown:%H:%M}" if shown.hour or shown.minute else f"{shown:%m-%d}"
                ticks.append((time_s, label))
            moment += timedelta(seconds=size_s)
        return ticks


def _elapsed(time_s: float, with_seconds: bool = True, plus: str = "+") -> str:
    """A time from T+0 as a sign, hours, minutes and whole seconds."""
    minutes, second = divmod(int(abs(time_s)), 60)
    sign, seconds = "-" if time_s < 0 else plus, f":{second:02}" if with_seconds else ""
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}{seconds}"


def gps_clock(time_s: float) -> datetime:
    """The date and time that a clock on GPS time shows, as orbit files are labelled."""
    return GPS_EPOCH + timedelta(seconds=time_s)
