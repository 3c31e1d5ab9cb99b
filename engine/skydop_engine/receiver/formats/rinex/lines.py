"""What the plain and the compact form share: lines, epoch lines and satellite numbers."""

import math
import re
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from skydop_engine.arrays import IntArray
from skydop_engine.geodesy.timescales import DAY_S, day_number

ByteArray: TypeAlias = np.ndarray[tuple[Any, ...], np.dtype[np.uint8]]

PADDING = b" " * 48
"""Put after a text, so that fixed columns can be read past the end of its last line."""

_CLOCK = rb" ([ \d]\d) ([ \d]\d)([ \d]{2}\d\.[ \d]{7})"
_EVENT = rb"  ([0-6])([ \d]{2}\d| *$)"
_EPOCH_2 = re.compile(rb"[ &](?:([ \d]\d [ \d]\d [ \d]\d)" + _CLOCK + rb"| {25})" + _EVENT)
_EPOCH_3 = re.compile(rb"> (?:(\d{4} [ \d]\d [ \d]\d)" + _CLOCK + rb"| {27})" + _EVENT)

POWER_FAILURE, MOVING, NEW_SITE, CYCLE_SLIPS = 1, 2, 3, 6


class EpochLine(NamedTuple):
    """The line that begins an epoch or, with a flag above 1, an event, which may have no time."""

    written_s: float
    flag: int
    records: int


def epoch_line(line: bytes | bytearray, version: float) -> EpochLine | None:
    """None if it is no such line, or its time does not exist."""
    if not (match := (_EPOCH_3 if version >= 3 else _EPOCH_2).match(line)):
        return None
    date, hour, minute, second, flag, records = match.groups()
    try:
        event, count = int(flag), int(records) if records.strip() else 0
        if event > POWER_FAILURE:
            return EpochLine(math.nan, event, count)
        if date is None or not records.strip():
            return None
        hours, minutes, seconds = int(hour), int(minute), float(second)
        if hours > 24 or minutes > 60 or seconds >= 61:  # Some writers round up and do not carry.
            return None
        return EpochLine(_day_s(bytes(date)) + 3600 * hours + 60 * minutes + seconds, event, count)
    except ValueError:
        return None


@lru_cache(16)
def _day_s(date: bytes) -> float:
    year, month, day = map(int, date.split())
    if year < 100:
        year += 1900 if year >= 80 else 2000
    if not 1980 <= year < 2200:
        raise ValueError(year)
    return day_number(year, month, day) * DAY_S


def changes_nothing(flag: int, records: list[bytes]) -> bool:
    """Whether an event is only a remark or a time mark, of which there may be one an epoch."""
    return flag > NEW_SITE and all(line.rstrip().endswith(b"COMMENT") for line in records)


def satellite_numbers(names: ByteArray, blank_system: str) -> IntArray:
    """For names (R, 3) as bytes, 100 times the letter's place plus the PRN; -1 if it is no name."""
    letter, tens, units = names.T.astype(np.intp)
    letter = np.where(letter == ord(" "), ord(blank_system), letter) - ord("A")
    tens, units = np.where(tens == ord(" "), 0, tens - ord("0")), units - ord("0")
    sound = (letter >= 0) & (letter < 26) & (tens >= 0) & (tens < 10) & (units >= 0) & (units < 10)
    return np.where(sound, 100 * letter + 10 * tens + units, -1)


def satellite_id(number: int) -> str:
    return f"{chr(ord('A') + number // 100)}{number % 100:02}"


def places_within(counts: IntArray) -> IntArray:
    """Each record's place in its epoch, given how many records each epoch has."""
    return np.asarray(np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts))
