"""The epochs of an OMM file, as CCSDS writes them and as spreadsheets rewrite them."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S, day_number
from skydop_engine.orbits.formats.faults import FIRST_LAUNCH_YEAR

_MONTH_NAMES = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_MONTHS_BY_NAME = {name: month for month, name in enumerate(_MONTH_NAMES, 1)}
_DATE_AND_TIME = re.compile(
    r"(?P<date>.{6,12}),?[T ]"
    r"(?P<hour>[01]?[0-9]|2[0-3]):(?P<minute>[0-5][0-9]):(?P<second>[0-6][0-9](?:[.,][0-9]*)?)"
    r" ?(?P<half>AM|PM)?(?:Z|\+00:?00|UTC)?"
)
_YEAR_FIRST = re.compile(
    r"(?P<year>[0-9]{4})[-/.]"
    r"(?:(?P<month>[0-9]{1,2})[-/.](?P<day>[0-9]{1,2})|(?P<day_of_year>[0-9]{3}))"
)
_YEAR_LAST = re.compile(
    r"(?P<first>[0-9]{1,2})(?P<mark>[-/. ])(?P<second>[0-9]{1,2}|[A-Z]{3})(?P=mark)"
    r"(?P<year>[0-9]{4})"
)
# A spreadsheet's own form of a date: the days since 1899-12-30.
_SERIAL = re.compile(r"[0-9]{5}[.,][0-9]{6,}")
_SERIAL_ORIGIN_DAY = day_number(1899, 12, 30)
_LAST_YEAR = 2179
_LONGEST_QUOTE = 30


class DateOrder(Enum):
    """What comes first in dates that end in the year."""

    DAY_FIRST = auto()
    MONTH_FIRST = auto()
    UNKNOWN = auto()


class _Date(NamedTuple):
    """A date by month and day or, with those left at 1, by the day of the year."""

    year: int
    month: int = 1
    day: int = 1
    day_of_year: int = 1


def date_order(epochs: Iterable[str]) -> DateOrder:
    """The order of a file's dates, if some of them settle it and none contradict that."""
    orders = set()
    for written in epochs:
        date = _YEAR_LAST.match(written.upper())
        if not date:
            continue
        if date["mark"] == "." or not date["second"].isdigit() or int(date["first"]) > 12:
            orders.add(DateOrder.DAY_FIRST)
        elif int(date["second"]) > 12:
            orders.add(DateOrder.MONTH_FIRST)
    return orders.pop() if len(orders) == 1 else DateOrder.UNKNOWN


def epoch_utc_s(written: str, order: DateOrder) -> float:
    """Parse an epoch into UTC seconds from 1980-01-06, in days of 86,400 s."""
    if _SERIAL.fullmatch(written):
        return (float(written.replace(",", ".")) + _SERIAL_ORIGIN_DAY) * DAY_S

    subject = f"EPOCH is {written[:_LONGEST_QUOTE]!r}"
    epoch = _DATE_AND_TIME.fullmatch(written.upper())
    date = _date_of(epoch["date"], order, subject) if epoch else None
    if epoch is None or date is None:
        raise SkydopError(
            f"{subject}, not like 2026-04-27T08:18:51.112; if a spreadsheet saved the file it has "
            "lost digits, so use it as it was downloaded"
        )

    if not (FIRST_LAUNCH_YEAR <= date.year <= _LAST_YEAR and 1 <= date.day_of_year <= 366):
        raise SkydopError(f"{subject}: it is out of range")
    try:
        days = day_number(date.year, date.month, date.day) + date.day_of_year - 1
    except ValueError as error:
        raise SkydopError(f"{subject}: {error}") from None
    second = float(epoch["second"].replace(",", "."))
    return days * DAY_S + _hour_of(epoch) * HOUR_S + int(epoch["minute"]) * 60 + second


def _date_of(written: str, order: DateOrder, subject: str) -> _Date | None:
    """The date in a text, or None if it is in no known form. `subject` begins a complaint."""
    if date := _YEAR_FIRST.fullmatch(written):
        if date["day_of_year"]:
            return _Date(int(date["year"]), day_of_year=int(date["day_of_year"]))
        return _Date(int(date["year"]), int(date["month"]), int(date["day"]))

    date = _YEAR_LAST.fullmatch(written)
    if not date:
        return None
    first = int(date["first"])
    second = int(date["second"]) if date["second"].isdigit() else _month_named(date["second"])
    if order is DateOrder.UNKNOWN and first != second:
        raise SkydopError(f"{subject}, where day and month could be either way round")
    if order is DateOrder.DAY_FIRST:
        return _Date(int(date["year"]), month=second, day=first)
    return _Date(int(date["year"]), month=first, day=second)


def _month_named(name: str) -> int:
    """The number of a month. An unknown name gives 0, which is then refused as no month."""
    return _MONTHS_BY_NAME.get(name, 0)


def _hour_of(epoch: re.Match[str]) -> int:
    hour = int(epoch["hour"])
    if epoch["half"] == "AM":
        return hour % 12
    if epoch["half"] == "PM":
        return hour % 12 + 12
    return hour
