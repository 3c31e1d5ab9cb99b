"""The time, the date and the position in NMEA's sentences RMC, GGA, GNS, GLL and ZDA.

Each function takes a sentence's fields, address first. It may raise ValueError or IndexError if
they do not fit the sentence's kind.
"""

import re
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import DAY_S, day_number

# The index of each field, by the kind of sentence.
_TIME_FIELDS = {"RMC": 1, "GGA": 1, "GNS": 1, "GLL": 5, "ZDA": 1}
_LATITUDE_FIELDS = {"RMC": 3, "GGA": 2, "GNS": 2, "GLL": 1}
_STATUS_FIELDS = {"RMC": 2, "GLL": 6}
_MODE_FIELDS = {"RMC": 12, "GNS": 6, "GLL": 7}
_ALTITUDE_FIELDS = {"GGA": 9, "GNS": 9}
_GEOID_FIELDS = {"GGA": 11, "GNS": 10}
_RMC_DATE_FIELD = 9
_ZDA_DAY_FIELD = 2
_ZDA_YEAR_FIELD = 4
QUALITY_FIELD = 6
"""GGA has a digit here, and GNS a letter for each system. 0 and N mean that there is no fix."""

FIX_KINDS = frozenset(_LATITUDE_FIELDS)
"""The kinds of sentence that give a fix and its time."""

_HHMMSS = re.compile(r"([01][0-9]|2[0-3])([0-5][0-9])([0-6][0-9](\.[0-9]*)?)")
_DEGREES_AND_MINUTES = re.compile(r"([0-9]{1,3})([0-5][0-9](\.[0-9]*)?)")
_YEARS = range(1981, 2079)  # Before its first fix, a receiver counts from 1980.


class SentenceDate(NamedTuple):
    """The start of a day in UTC seconds, and the time of day in the sentence that gave it."""

    day_utc_s: float
    time_of_day_s: float | None


def kind_of(fields: list[str]) -> str:
    """A sentence's address without the talker, such as GGA."""
    return fields[0][2:]


def time_of_day_s(fields: list[str]) -> float | None:
    """The UTC time of day in a sentence, or None if its field holds none."""
    match = _HHMMSS.fullmatch(fields[_TIME_FIELDS[kind_of(fields)]])
    if match is None:
        return None
    return 3600 * int(match[1]) + 60 * int(match[2]) + float(match[3])


def fix_time_of_day_s(fields: list[str]) -> float | None:
    """As `time_of_day_s`, for any sentence. It is None unless the sentence times a fix."""
    kind = kind_of(fields)
    if kind in FIX_KINDS and _TIME_FIELDS[kind] < len(fields):
        return time_of_day_s(fields)
    return None


def rmc_date(fields: list[str]) -> SentenceDate | None:
    """The date in an RMC, or None if it has no plausible one."""
    ddmmyy = fields[_RMC_DATE_FIELD]
    if len(ddmmyy) != 6:
        return None
    day, month, year = int(ddmmyy[:2]), int(ddmmyy[2:4]), int(ddmmyy[4:])
    century = 1900 if year >= 80 else 2000
    return _date(century + year, month, day, fields)


def zda_has_year(fields: list[str]) -> bool:
    return bool(fields[_ZDA_YEAR_FIELD])


def zda_date(fields: list[str]) -> SentenceDate | None:
    """The date in a ZDA that has a year, or None if that is not a plausible one."""
    day, month, year = fields[_ZDA_DAY_FIELD : _ZDA_YEAR_FIELD + 1]
    return _date(int(year), int(month), int(day), fields)


def _date(year: int, month: int, day: int, fields: list[str]) -> SentenceDate | None:
    if year not in _YEARS:
        return None
    return SentenceDate(day_number(year, month, day) * DAY_S, time_of_day_s(fields))


def is_simulated(fields: list[str]) -> bool:
    """Whether a sentence's mode says that its fix comes from a simulator."""
    mode_field = _MODE_FIELDS.get(kind_of(fields))
    return mode_field is not None and mode_field < len(fields) and "S" in fields[mode_field]


def claims_fix(fields: list[str]) -> bool:
    """Whether a sentence says that its position is valid."""
    kind = kind_of(fields)
    if kind in _STATUS_FIELDS:
        return fields[_STATUS_FIELDS[kind]] == "A" or is_simulated(fields)
    return bool(fields[QUALITY_FIELD].strip("0N"))


def ellipsoidal_height_m(fields: list[str]) -> float | None:
    """The height above the ellipsoid, or None for RMC and GLL, which have no field for it."""
    kind = kind_of(fields)
    if kind not in _ALTITUDE_FIELDS:
        return None
    above_geoid_m = float(fields[_ALTITUDE_FIELDS[kind]] or 0)
    geoid_separation_m = float(fields[_GEOID_FIELDS[kind]] or 0)
    return above_geoid_m + geoid_separation_m


def position(fields: list[str], height_m: float) -> Observer | None:
    """The sentence's latitude and longitude at a height, or None if they cannot be read."""
    first = _LATITUDE_FIELDS[kind_of(fields)]
    latitude, north_or_south, longitude, east_or_west = fields[first : first + 4]
    latitude_deg = _angle_deg(latitude, north_or_south, positive="N", negative="S")
    longitude_deg = _angle_deg(longitude, east_or_west, positive="E", negative="W")
    if latitude_deg is None or longitude_deg is None:
        return None
    try:
        return Observer(latitude_deg, longitude_deg, height_m)
    except SkydopError:
        return None


def _angle_deg(text: str, hemisphere: str, positive: str, negative: str) -> float | None:
    match = _DEGREES_AND_MINUTES.fullmatch(text)
    if match is None or hemisphere not in (positive, negative):
        return None
    angle_deg = int(match[1]) + float(match[2]) / 60
    return angle_deg if hemisphere == positive else -angle_deg
