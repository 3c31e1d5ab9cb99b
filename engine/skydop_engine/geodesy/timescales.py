"""GPS time and UTC, and the three kinds of time that skydop keeps apart.

- A `datetime` is a civil time, such as the wall clock's. It is never passed as a number.
- `GpsSeconds`, in names that end in `gps_s`, count GPS time from 1980-01-06, with no leaps.
  Readers of files also count `utc_s` from the same start, in days of 86,400 s.
- A plain float called `time_s` is scene time: seconds on the clock of the scene's orbits, which
  starts at T+0 if they are simulated and is GPS time if they are real. It names a date only
  together with those orbits, so mypy refuses it where `GpsSeconds` are wanted.
"""

from bisect import bisect_right
from datetime import UTC, date, datetime, timedelta
from typing import NewType

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError, require_between, require_numbers, require_type

GpsSeconds = NewType("GpsSeconds", float)

HOUR_S = 3600.0
DAY_S = 86_400.0
WEEK_S = 604_800.0
ERA_WEEKS = 1024  # The broadcast week number has ten bits (IS-GPS-200).
BEIDOU_BEHIND_S = 14.0  # BeiDou time began in 2006, when UTC was 14 s behind GPS time.
GPS_EPOCH = datetime(1980, 1, 6, tzinfo=UTC)
_FARTHEST_TIME_S = 1e11  # Three thousand years. A float still resolves a millisecond there.

# The months that began after a leap second (IERS Bulletin C, valid to June 2027).
_LEAP_MONTHS = (
    (1981, 7), (1982, 7), (1983, 7), (1985, 7), (1988, 1), (1990, 1),
    (1991, 1), (1992, 7), (1993, 7), (1994, 7), (1996, 1), (1997, 7),
    (1999, 1), (2006, 1), (2009, 1), (2012, 7), (2015, 7), (2017, 1),
)  # fmt: skip
_LEAPS_UTC_S = tuple(
    (datetime(year, month, 1, tzinfo=UTC) - GPS_EPOCH).total_seconds()
    for year, month in _LEAP_MONTHS
)
# The GPS time at which each leap second began. GPS time was then ahead by the earlier ones.
_LEAPS_GPS_S = tuple(utc_s + earlier_leaps for earlier_leaps, utc_s in enumerate(_LEAPS_UTC_S))


def day_number(year: int, month: int, day: int) -> int:
    """Days since the start of GPS time. A date that does not exist is a ValueError."""
    return (date(year, month, day) - GPS_EPOCH.date()).days


def gps_from_utc(moment: datetime) -> GpsSeconds:
    """GPS seconds of a datetime, which must carry its time zone."""
    require_type("moment", moment, datetime, "a datetime")
    if moment.utcoffset() is None:
        raise SkydopError(f"the time {moment} has no time zone")
    utc_s = (moment - GPS_EPOCH).total_seconds()
    return GpsSeconds(utc_s + bisect_right(_LEAPS_UTC_S, utc_s))


def utc_from_gps(gps_s: float) -> datetime:
    """UTC of GPS seconds. A datetime cannot hold 23:59:60, so a leap second repeats 23:59:59.

    It takes any float, since the library gives the times of real orbits as plain floats.
    """
    require_numbers(gps_s=gps_s)
    try:
        seconds = GpsSeconds(float(gps_s))
        return GPS_EPOCH + timedelta(seconds=seconds - leap_seconds_at(seconds))
    except OverflowError, ValueError:
        raise SkydopError(f"gps_s must be a time in the years 1 to 9999, not {gps_s}") from None


def require_scene_time(name: str, time_s: float) -> None:
    """Raise, naming the argument, unless it is a number that can be a scene time."""
    require_numbers(**{name: time_s})
    require_between(name, time_s, -_FARTHEST_TIME_S, _FARTHEST_TIME_S, " seconds")


def leap_seconds_at(gps_s: GpsSeconds) -> int:
    """How far GPS time is ahead of UTC."""
    return bisect_right(_LEAPS_GPS_S, gps_s)


def gps_from_utc_s(utc_s: FloatArray) -> FloatArray:
    """GPS seconds of UTC counted from the same start, in days of 86,400 s."""
    return np.asarray(utc_s + np.searchsorted(_LEAPS_UTC_S, utc_s, side="right"))


def utc_s_from_gps(gps_s: FloatArray) -> FloatArray:
    """The inverse of `gps_from_utc_s`."""
    return np.asarray(gps_s - np.searchsorted(_LEAPS_GPS_S, gps_s, side="right"))
