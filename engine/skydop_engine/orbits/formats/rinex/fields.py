"""The numbers of RINEX navigation records: four to a line, in fields of 19 columns."""

import math
import re

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.orbits.formats.rinex.characters import (
    POINT,
    SPACE,
    ZERO,
    Characters,
    whole_numbers,
)

FIELD_WIDTH = 19
FIELDS_PER_LINE = 4
_DAMAGED = math.inf
_BLANK = math.nan

_MINUS = ord("-")
_PLUS = ord("+")
# The columns of Fortran's form D19.12, as in -1.234567890123E-04.
_SIGN = 0
_UNITS = 1
_POINT = 2
_FIRST_DECIMALS = slice(3, 9)
_LAST_DECIMALS = slice(9, 15)
_LETTER = 15
_EXPONENT_SIGN = 16
_EXPONENT = slice(17, 19)
_DECIMALS = 12
_LAST_DECIMALS_SCALE = 1e6

# The scale of a field's digits, by its exponent: +00 to +99, then -00 to -99. A factor and a
# divisor are kept apart, since small positive powers of ten are exact and negative ones are not.
_EXPONENTS = 100
_POWERS = [sign * exponent - _DECIMALS for sign in (1, -1) for exponent in range(_EXPONENTS)]
_FACTORS = np.array([float(10 ** max(power, 0)) for power in _POWERS])
_DIVISORS = np.array([float(10 ** max(-power, 0)) for power in _POWERS])
# Looking these up is faster than np.where, which is slowed by signs that come at random.
_EXPONENT_OFFSETS = np.where(np.arange(256) == _MINUS, _EXPONENTS, 0)  # By the exponent's sign.
_SIGNS = np.array([1.0, -1.0])  # By whether a field is negative.

# Numbers that fill their fields touch, so an exponent leaves the next number its first digit.
_WORD = re.compile(
    r"(?P<number>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
    r"(?P<exponent>E[-+]?(?:[0-9]{2,3}?(?![0-9](?!\.))|[0-9]))?)"
    r"|[^ ][^ -]{0,18}"
)


def read_fields(lines: Characters, indent: int) -> tuple[FloatArray, BoolArray]:
    """The values (N, 4) of lines, and which lines (N,) leave their places in doubt.

    A blank field is NaN, and one that is not a number is infinite. A line is in doubt if it is out
    of its columns and has fewer than four numbers, since any of them could be the blank one. Its
    numbers are given from the left.
    """
    end = indent + FIELDS_PER_LINE * FIELD_WIDTH
    fields = lines[:, indent:end].reshape(-1, FIELD_WIDTH)
    values, usual = _usual_values(np.ascontiguousarray(fields.T))
    values = values.reshape(-1, FIELDS_PER_LINE)

    usual_by_place = usual.reshape(-1, FIELDS_PER_LINE).T.copy()
    margin_columns = [*range(indent), *range(end, lines.shape[1])]
    blank_margins = (lines.T[margin_columns] == SPACE).all(axis=0)
    regular = usual_by_place.all(axis=0) & blank_margins

    in_doubt = np.zeros(len(lines), dtype=bool)
    for row in np.flatnonzero(~regular).tolist():
        values[row], in_doubt[row] = _irregular_values(lines[row].tobytes().decode(), indent)
    return values, in_doubt


def _usual_values(fields: Characters) -> tuple[FloatArray, BoolArray]:
    """The values of fields (19, N), and which are blank or in Fortran's form D19.12.

    Nearly all are, and arithmetic on their digits is several times faster than parsing each.
    """
    sign = fields[_SIGN]
    units = fields[_UNITS]
    exponent_sign = fields[_EXPONENT_SIGN]
    # Fortran may leave out the zero before the point, as in -.123456789012E-03.
    no_units = (sign == SPACE) & ((units == SPACE) | (units == _MINUS))
    negative = (sign == _MINUS) | (units == _MINUS)
    units = np.where(no_units, np.uint8(ZERO), units)

    # The thirteen digits are read in two parts, each of which fits into 32 bits.
    high, high_valid = whole_numbers(np.vstack([units, fields[_FIRST_DECIMALS]]))
    low, low_valid = whole_numbers(fields[_LAST_DECIMALS])
    exponent, exponent_valid = whole_numbers(fields[_EXPONENT])
    usual = high_valid & low_valid & exponent_valid
    usual &= (fields[_POINT] == POINT) & (fields[_LETTER] == ord("E"))
    usual &= (sign == SPACE) | (sign == _MINUS)
    usual &= (exponent_sign == _PLUS) | (exponent_sign == _MINUS)

    digits = high * _LAST_DECIMALS_SCALE + low
    scales = exponent + _EXPONENT_OFFSETS.take(exponent_sign)
    # An unusual field may give any index, and its value is dropped below.
    values = digits * _FACTORS.take(scales, mode="clip") / _DIVISORS.take(scales, mode="clip")
    values *= _SIGNS.take(negative)
    values[~usual] = _BLANK
    blank = (fields == SPACE).all(axis=0)
    return values, usual | blank


def _irregular_values(line: str, indent: int) -> tuple[list[float], bool]:
    """The values of a line with other spacing or digits, and whether their places are in doubt."""
    words = list(_WORD.finditer(line))
    numbers = [float(word["number"]) if word["number"] else _DAMAGED for word in words]
    if words and _has_cut_exponent(words, indent):
        numbers[-1] = _DAMAGED

    first_places = [(word.start() - indent) // FIELD_WIDTH for word in words]
    last_places = [(word.end() - 1 - indent) // FIELD_WIDTH for word in words]
    each_has_a_field = first_places == sorted(set(first_places) & set(range(FIELDS_PER_LINE)))
    if each_has_a_field and first_places == last_places:
        by_place = dict(zip(first_places, numbers, strict=True))
        return [by_place.get(place, _BLANK) for place in range(FIELDS_PER_LINE)], False

    if len(words) > FIELDS_PER_LINE or _DAMAGED in numbers:
        return [_DAMAGED] * FIELDS_PER_LINE, False
    missing = FIELDS_PER_LINE - len(words)
    return numbers + [_BLANK] * missing, missing > 0


def _has_cut_exponent(words: list[re.Match[str]], indent: int) -> bool:
    """Whether the last word ends within its field, with less of an exponent than the others."""
    ends_with_its_field = (words[-1].end() - indent) % FIELD_WIDTH == 0
    if ends_with_its_field:
        return False
    *earlier_lengths, last_length = (len(word["exponent"] or "") for word in words)
    return last_length < min(earlier_lengths, default=0)
