"""Two-line element sets, with or without a line of name before each."""

import re
from string import digits
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import DAY_S, day_number
from skydop_engine.orbits.element_sets import (
    ElementSet,
    ElementSets,
    element_set,
    require_plain_sgp4,
)
from skydop_engine.orbits.formats.faults import (
    FIRST_LAUNCH_YEAR,
    CutOffError,
    SkippedRecords,
    number,
)
from skydop_engine.orbits.formats.names import named
from skydop_engine.orbits.satellite import refuse_too_many

_LENGTH = 69
_CHECKSUM = _LENGTH - 1
_CATALOGUE_NUMBER = slice(2, 7)
# The columns of line 1.
_EPOCH = slice(18, 32)
_BSTAR = slice(53, 61)
_EPHEMERIS_TYPE = 62
# The columns of line 2. The angles are the inclination, node, perigee and mean anomaly.
_ANGLES = slice(8, 16), slice(17, 25), slice(34, 42), slice(43, 51)
_ECCENTRICITY = slice(26, 33)
_MEAN_MOTION = slice(52, 63)

_LINE_START = re.compile(r"([12]) [0-9A-Z ]{4}[0-9]")
_YEAR_AND_DAY = re.compile(r"([ 0-9][0-9])( *(?:[0-9]+\.[0-9]*|\.[0-9]+)) *")
_EPOCH_POINT = 5
_SIGN_DECIMALS_EXPONENT = re.compile(r"([-+ 0])([ 0-9]{5})([-+ 0][0-9 ])")
# Alpha-5 writes the ten thousands of a large catalogue number as a letter, but not as I or O.
_ALPHA_5 = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"
_ALPHA_5_NUMBER = re.compile(f"[{_ALPHA_5}][0-9]{{4}}")
# A checksum adds up the digits, with 1 for each minus sign.
_CHECKSUM_VALUES = {"-": 1} | {digit: int(digit) for digit in digits}
_CHECKSUM_TABLE = bytes(_CHECKSUM_VALUES.get(chr(code), 0) for code in range(256))


class _Line(NamedTuple):
    number: int
    text: str
    kind: str
    """For the lines of a set "1" or "2", and for any other empty."""


_NO_LINE = _Line(0, "", "")


def read_tle(text: str, name: str) -> tuple[ElementSets, list[str]]:
    refuse_too_many(name, text.count("\n2 "))
    lines = _lines_of(text)
    has_names = _has_names(lines)
    skipped = SkippedRecords(name)
    sets = []
    for index, line in enumerate(lines):
        if not line.kind:
            continue
        before = lines[index - 1] if index else _NO_LINE
        if line.kind == "2":
            if before.kind != "1":
                skipped.add(line.number, "line 1 of the element set is missing or damaged")
            continue

        after = lines[index + 1] if index + 1 < len(lines) else _NO_LINE
        title = before.text if has_names and not before.kind else ""
        try:
            _require_line_2(line, after, ends_file=index + 2 >= len(lines))
            sets.append(_read_set(title.removeprefix("0 "), line.text.upper(), after.text.upper()))
        except SkydopError as error:
            skipped.add(line.number, error)

    refuse_too_many(name, len(sets))
    warnings = skipped.warnings(len(sets))
    return ElementSets.of_file(name, sets), warnings


def _lines_of(text: str) -> list[_Line]:
    """The lines that are neither blank nor comments."""
    lines = []
    for line_number, written in enumerate(text.split("\n"), 1):
        for part in _unjoined(written.strip()):
            if part and not part.startswith("#"):
                start = _LINE_START.match(part.upper())
                lines.append(_Line(line_number, part, start[1] if start else ""))
    return lines


def _unjoined(line: str) -> tuple[str, ...]:
    """A file with no last line end leaves the first line of the next one on its line 2."""
    if len(line) > _LENGTH and line[_LENGTH].isalnum() and line.startswith("2 "):
        return line[:_LENGTH], line[_LENGTH:]
    return (line,)


def _has_names(lines: list[_Line]) -> bool:
    """Whether sets are named. If no line stands between them, one above the first is a heading."""
    kinds = [line.kind for line in lines]
    if kinds.count("1") <= 1:
        return True
    return "" in kinds[kinds.index("1") : -1]


def _require_line_2(first: _Line, second: _Line, *, ends_file: bool) -> None:
    if second.kind != "2":
        if ends_file:
            raise CutOffError
        raise SkydopError("line 2 of the element set is missing or damaged")
    if ends_file and len(second.text) < min(len(first.text), _LENGTH):
        raise CutOffError


def _read_set(title: str, first: str, second: str) -> ElementSet:
    # Some producers leave out the checksums, but then from both lines.
    if not len(first) == len(second) == _CHECKSUM:
        _require_checksum(first)
        _require_checksum(second)
    norad = _catalogue_number(first, second)

    epoch_utc_s = _epoch_utc_s(first[_EPOCH])
    bstar = _bstar(first[_BSTAR])
    if epoch_utc_s is None or bstar is None:
        raise SkydopError("the epoch or the drag term is not in its columns")
    require_plain_sgp4(first[_EPHEMERIS_TYPE])

    revolutions_per_day = number(second[_MEAN_MOTION], "the mean motion")
    angles_deg = [number(second[columns], "an angle") for columns in _ANGLES]
    eccentricity = number("." + second[_ECCENTRICITY].replace(" ", "0"), "the eccentricity")
    satellite = named(title, norad, revolutions_per_day)
    return element_set(satellite, epoch_utc_s, revolutions_per_day, eccentricity, angles_deg, bstar)


def _require_checksum(line: str) -> None:
    if len(line) < _LENGTH:
        raise SkydopError(
            f"line {line[0]} of the element set has {len(line)} characters, not {_LENGTH}"
        )
    total = sum(line[:_CHECKSUM].encode("ascii", "replace").translate(_CHECKSUM_TABLE))
    if line[_CHECKSUM] != str(total % 10):
        raise SkydopError(f"line {line[0]} of the element set fails its checksum")


def _catalogue_number(first: str, second: str) -> int:
    written = first[_CATALOGUE_NUMBER].replace(" ", "0")
    if written != second[_CATALOGUE_NUMBER].replace(" ", "0"):
        raise SkydopError("the two lines are of different satellites")
    if not _ALPHA_5_NUMBER.fullmatch(written):
        raise SkydopError(f"{written!r} is not a catalogue number")
    return _ALPHA_5.index(written[0]) * 10_000 + int(written[1:])


def _epoch_utc_s(written: str) -> float | None:
    """The time of a two-digit year and a day of it, as in 26117.34642491."""
    match = _YEAR_AND_DAY.fullmatch(written)
    if not match or written[_EPOCH_POINT] != ".":
        return None
    year = 1900 + int(match[1])
    if year < FIRST_LAUNCH_YEAR:
        year += 100
    return (day_number(year, 1, 1) + float(match[2]) - 1) * DAY_S


def _bstar(written: str) -> float | None:
    """The drag term, in which -11606-4 stands for -0.11606e-4."""
    match = _SIGN_DECIMALS_EXPONENT.fullmatch(written)
    if not match:
        return None
    sign, decimals, exponent = match.groups()
    return float(f"{sign}.{decimals}e{exponent}".replace(" ", "0"))
