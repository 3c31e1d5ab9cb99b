"""The numbers of RINEX navigation records: four to a line, in fields of 19 columns."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from skydop_engine.arrays import BoolArray, FloatArray

Characters = NDArray[np.uint8]
"""Upper-case ASCII lines, shape (N, columns), padded with spaces."""
WIDTH, PER_LINE = 19, 4
SPACE = ord(" ")
DAMAGED = math.inf
"""The value of a field that is not a number. That of a blank one is NaN."""

# The scale of 13 digits, by exponent: +00 to +99, then -00 to -99. Small powers of ten are exact.
_POWERS = [sign * exponent - 12 for sign in (1, -1) for exponent in range(100)]
_FACTORS, _DIVISORS = np.array([[float(10 ** max(way * n, 0)) for n in _POWERS] for way in (1, -1)])
# Numbers that fill their fields touch, so an exponent leaves the next number its first digit.
_WORD = re.compile(
    r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(E[-+]?(?:[0-9]{2,3}?(?![0-9](?!\.))|[0-9]))?)"
    r"|[^ ][^ -]{0,18}"
)


def read_fields(lines: Characters, indent: int) -> tuple[FloatArray, BoolArray]:
    """The values (N, 4) of lines, and which lines (N,) leave their places in doubt.

    A line is in doubt if it is out of its columns and has fewer than four numbers, since any of
    them could be the blank one. Its numbers are given from the left.
    """
    end = indent + PER_LINE * WIDTH
    values, usual = _usual(np.ascontiguousarray(lines[:, indent:end].reshape(-1, WIDTH).T))
    values = values.reshape(-1, PER_LINE)
    margins = lines.T[[*range(indent), *range(end, lines.shape[1])]] == SPACE
    regular = usual.reshape(-1, PER_LINE).T.copy().all(axis=0) & margins.all(axis=0)
    in_doubt = np.zeros(len(lines), dtype=bool)
    for at in np.flatnonzero(~regular).tolist():
        values[at], in_doubt[at] = _irregular(lines[at].tobytes().decode(), indent)
    return values, in_doubt


def whole_numbers(columns: Characters) -> tuple[NDArray[np.uint32], BoolArray]:
    """The numbers (N,) of up to nine digits down the columns of (digits, N); which are whole."""
    digits = columns - np.uint8(ord("0"))
    total = np.zeros(digits.shape[1], np.uint32)
    for digit in digits:
        total *= 10
        total += digit
    return total, np.asarray((digits < 10).all(axis=0))


def _usual(fields: Characters) -> tuple[FloatArray, BoolArray]:
    """The values of fields (19, N), and which are blank or in Fortran's form D19.12.

    Nearly all are, and arithmetic on their digits is several times faster than parsing each.
    """
    sign, units, point, letter, exponent_sign = fields[[0, 1, 2, 15, 16]]
    no_units = (sign == SPACE) & ((units == SPACE) | (units == ord("-")))
    negative = (sign == ord("-")) | (units == ord("-"))
    leading = np.vstack([np.where(no_units, np.uint8(ord("0")), units), fields[3:9]])
    parts = map(whole_numbers, (leading, fields[9:15], fields[17:]))
    (high, low, exponent), whole = zip(*parts, strict=True)
    usual = np.all(whole, axis=0) & (point == ord(".")) & (letter == ord("E"))
    usual &= (sign == SPACE) | (sign == ord("-"))
    usual &= (exponent_sign == ord("+")) | (exponent_sign == ord("-"))
    place = (exponent + 100 * (exponent_sign == ord("-"))) * usual
    values = (high * 1e6 + low) * _FACTORS.take(place) / _DIVISORS.take(place)
    values *= 1 - 2 * negative.view(np.int8)
    values[~usual] = np.nan
    return values, usual | (fields == SPACE).all(axis=0)


def _irregular(line: str, indent: int) -> tuple[list[float], bool]:
    """The values of a line with other spacing or digits, and whether their places are in doubt."""
    words = list(_WORD.finditer(line))
    numbers = [float(word[1]) if word[1] else DAMAGED for word in words]
    if words and (words[-1].end() - indent) % WIDTH:
        *earlier, last = (len(word[2] or "") for word in words)
        if last < min(earlier, default=0):  # It has lost its exponent, or a part of it.
            numbers[-1] = DAMAGED
    places = [(word.start() - indent) // WIDTH for word in words]
    ends = [(word.end() - 1 - indent) // WIDTH for word in words]
    if places == ends == sorted(set(places) & set(range(PER_LINE))):
        by_place = dict(zip(places, numbers, strict=True))
        return [by_place.get(place, math.nan) for place in range(PER_LINE)], False
    if len(words) > PER_LINE or DAMAGED in numbers:
        return [DAMAGED] * PER_LINE, False
    return numbers + [math.nan] * (PER_LINE - len(words)), len(words) < PER_LINE
