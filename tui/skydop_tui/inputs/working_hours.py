"""The hours of each day in which work can be done, and a span's days."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.planning.span import Period, Span
from skydop_tui.notation.numbers import plain_marks
from skydop_tui.notation.text import quoted
from skydop_tui.notation.times import Calendar

_CLOCK = r"([0-9]{1,2})(?:[:.h]?([0-5][0-9]))?h? ?(?:([ap])\.?m\.?)?"


@dataclass(frozen=True)
class WorkingHours:
    """Two times of day in minutes, which may lie either side of midnight; or None for daylight."""

    minutes: tuple[int, int] | None

    def __str__(self) -> str:
        if self.minutes is None:
            return "daylight"
        return "–".join(f"{minute // 60:02}:{minute % 60:02}" for minute in self.minutes)

    def periods_s(
        self, calendar: Calendar, start_s: float, end_s: float, observers: Sequence[Observer]
    ) -> list[Period]:
        """The working periods within a span. Daylight is when the sun is up at every site."""
        if self.minutes is None:
            from skydop_engine.geodesy.sun import daylight_s

            if calendar.simulated:
                raise SkydopError(
                    "a simulated sky has no calendar, and so no daylight; give hours such as "
                    "08:00-17:00, which count from T+0, or real orbits"
                )
            found_s = daylight_s(observers, calendar.minute_start_s(start_s), end_s)
        else:
            begin, end = self.minutes
            end += 24 * 60 * (end <= begin)
            found_s = [
                (calendar.on_day_s(start_s, day, begin), calendar.on_day_s(start_s, day, end))
                for day in range(-1, int((end_s - start_s) // DAY_S) + 2)
            ]
        periods_s: list[Period] = []
        for first_s, last_s in ((max(a, start_s), min(b, end_s)) for a, b in found_s):
            if periods_s and periods_s[-1][1] >= first_s:  # Round the clock.
                periods_s[-1] = periods_s[-1][0], max(last_s, periods_s[-1][1])
            elif last_s - first_s >= 1:
                periods_s.append((first_s, last_s))
        if not periods_s:
            span = calendar.format_range(start_s, end_s)
            if self.minutes is None:
                raise SkydopError(f"the sun is not up at any time from {span}")
            raise SkydopError(f"none of the span, {span}, lies within {self}")
        return periods_s


def parse_working_hours(text: str) -> WorkingHours:
    plain = plain_marks(text).replace("—", "-")
    if plain == "daylight":
        return WorkingHours(None)
    if match := re.fullmatch(rf"{_CLOCK} ?(?:-|to) ?{_CLOCK}", plain):
        begin, end = _minutes(*match.groups()[:3]), _minutes(*match.groups()[3:])
        if begin is not None and end is not None and begin != end and begin < 24 * 60:
            # 9-5 is more likely a working day than twenty hours, so it must be spelt out.
            in_doubt = end < begin <= 12 * 60 and not match[6] and len(match[4]) == 1
            if not in_doubt and (match[3] or not match[6] or not 0 < int(match[1]) < 7):
                return WorkingHours((begin, end))
    raise SkydopError(
        f"cannot read {quoted(text)} as the hours of a day; write 08:00-17:00, 8am-5pm, "
        "22:00-06:00 for a night, or daylight"
    )


def _minutes(hour_text: str, minute_text: str | None, half: str | None) -> int | None:
    hour, minute = int(hour_text), int(minute_text or 0)
    if half:
        return (hour % 12 + 12 * (half == "p")) * 60 + minute if 1 <= hour <= 12 else None
    return 60 * hour + minute if 60 * hour + minute <= 24 * 60 else None


def days_of(calendar: Calendar, span: Span) -> list[Period]:
    """A span's periods, cut at midnight. A shift through the night stays whole."""
    days_s = []
    for start_s, end_s in span.periods_s:
        if not span.working_s or end_s - start_s >= DAY_S:
            while (midnight_s := calendar.on_day_s(start_s, 1)) < end_s:
                days_s.append((start_s, midnight_s))
                start_s = midnight_s
        days_s.append((start_s, end_s))
    return days_s
