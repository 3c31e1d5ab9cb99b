"""Lengths of time in words."""

from enum import Enum, auto

from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.wording import counted

_SHORT_S = 120  # Below this, whole minutes would be too coarse for any purpose.
_ROUNDING_S = 1e-6  # The difference of two GPS times may fall just short of a whole minute.


class Precision(Enum):
    """How much is told of a duration of two minutes or more."""

    ROUGH = auto()
    """The nearest whole number of one unit, for ages: 3 h, 12 days."""
    MINUTES = auto()
    """Hours and the minutes that are complete, for windows and gaps: 2 h 05 min."""
    SECONDS = auto()
    """Any seconds too, for a length that the user typed: 2 min 30 s."""


def format_duration(duration_s: float, precision: Precision = Precision.MINUTES) -> str:
    """A length of time, without its sign. A short one is in seconds at every precision."""
    duration_s = abs(duration_s)
    if duration_s < _SHORT_S and duration_s % 60:
        return f"{duration_s:.0f} s"
    if precision is Precision.ROUGH:
        return _in_one_unit(duration_s)
    if precision is Precision.MINUTES:
        return _in_hours_and_minutes(int(duration_s + _ROUNDING_S) // 60)

    minutes, seconds = divmod(round(duration_s), 60)
    text = _in_hours_and_minutes(minutes)
    return f"{text} {seconds} s" if seconds else text


def _in_one_unit(duration_s: float) -> str:
    if duration_s < 2 * HOUR_S:
        return f"{duration_s / 60:.0f} min"
    if duration_s < 2 * DAY_S:
        return f"{duration_s / HOUR_S:.0f} h"
    return counted(round(duration_s / DAY_S), "day")


def _in_hours_and_minutes(total_minutes: int) -> str:
    hours, minutes = divmod(total_minutes, 60)
    if not hours:
        return f"{minutes} min"
    if not minutes:
        return f"{hours} h"
    return f"{hours} h {minutes:02} min"
