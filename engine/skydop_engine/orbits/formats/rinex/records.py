"""Splitting of the body of a RINEX navigation file into records, for versions 2 to 4.

A day's file has tens of thousands of lines, so they are handled together, as a table of characters.
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import DAY_S, GPS_EPOCH
from skydop_engine.jobs import slices
from skydop_engine.orbits.formats.faults import CutOffError, SkippedRecords
from skydop_engine.orbits.formats.rinex.fields import (
    PER_LINE,
    SPACE,
    WIDTH,
    Characters,
    read_fields,
    whole_numbers,
)
from skydop_engine.orbits.formats.rinex.headers import Body

Texts = NDArray[np.str_]
DAMAGE = "the record has a damaged date or number"
_NO_START = "the record's first line is damaged"
# The lines of the modern messages, which version 4 added.
_MODERN_LINES = {
    ("G", "CNAV"): 9, ("G", "CNV2"): 10, ("J", "CNAV"): 9, ("J", "CNV2"): 10, ("I", "L1NV"): 9,
    ("C", "CNV1"): 10, ("C", "CNV2"): 10, ("C", "CNV3"): 9, ("R", "L1OC"): 9, ("R", "L3OC"): 9,
}  # fmt: skip
_MOST_LINES = max(_MODERN_LINES.values())
_MOST_FILE_LINES = 4_000_000  # More than fit into the largest file that is unpacked.
_NARROWEST, _WIDEST = 80, 128
_LINES_AT_ONCE = 4096  # So many fit into the processor's cache.
_QZSS_AS_GPS = 92  # RTKLIB writes QZSS 193 and up into a GPS file as 93 and up.
_SHAPES = bytes.maketrans(b"012345678RECJIS", b"999999999GGGGGG")
_LAYOUT = b"G99 9999 99 99 99 99 99"
_LAYOUTS_2 = b"99 99 99 99 99 99 99.9 ", b"99 99 99 99 99 99 99.9-"
# Fortran may write zero seconds as ".0".
_START = re.compile(
    r" {0,2}([GRECJIS]?) ?([0-9]{1,3}) +([0-9]{1,4})"
    + r" +([0-9]{1,2})" * 4
    + r" +(?:([0-9]{1,2})(?:\.[0-9])?|\.[0-9])(?![0-9]{1,20}E)"
)
_ENDS_IN_EXPONENT = re.compile(rb"E[+-][0-9]{2,3} *$")


class Table(NamedTuple):
    """R records as they are written. `clock_s` is the date, on the system's own clock.

    `values` (R, 10, 4) holds the fields by line, with NaN for the date and for what is blank or
    absent. `in_doubt` (R, 10) marks the lines whose values may not be in their places.
    """

    line: IntArray
    system: Texts
    prn: IntArray
    clock_s: FloatArray
    message: Texts
    modern: BoolArray
    lettered: BoolArray
    size: IntArray
    values: FloatArray
    in_doubt: BoolArray


def read_table(body: Body, skipped: SkippedRecords) -> Table | None:
    """The whole records of a body, or None if it has none."""
    numbers, lines, last_number = _lines(body, skipped.name)
    first, size, message = _records(lines)
    if not len(first):
        return None
    starts, date_ends = _starts(lines[first])
    letter = starts[:, :1].copy().view("S1")[:, 0].astype(str)
    system = np.where(date_ends == 0, "", np.where(letter == " ", body.system, letter))
    prn = whole_numbers(starts.T[1:3])[0].astype(int)
    as_gps = np.isin(system, ("G", "J")) & (letter == " ") & (prn > _QZSS_AS_GPS)
    system, prn = np.where(as_gps, "J", system), prn - _QZSS_AS_GPS * as_gps
    clock_s = _clocks_s(starts)

    needed = np.where((system == "R") | (system == "S"), 4, 8)
    modern = np.zeros(len(first), dtype=bool)
    for (its_system, its_message), count in _MODERN_LINES.items():
        which = (system == its_system) & (message == its_message)
        needed[which], modern[which] = count, True
    # GLONASS records have one more line from version 3.05.
    whole = (size == needed) | ((system == "R") & (needed == 4) & (size == 5))
    good = (system != "") & whole & np.isfinite(clock_s) & (prn > 0)
    alike = np.flatnonzero((system == system[-1]) & (message == message[-1]))[-2:]
    like, last = (lines[first[at] :][: size[at]] for at in alike[[0, -1]])
    terminated = numbers[first[-1] + size[-1] - 1] < last_number
    cut = _cut_off(last, like, needed[-1] if system[-1] else 0, terminated)
    if cut:
        skipped.add(int(numbers[first[-1]]), CutOffError())
        good[-1] = False
    for at in np.flatnonzero(~good[: len(good) - cut]).tolist():
        cause = DAMAGE if whole[at] else f"the record has {size[at]} lines, not {needed[at]}"
        skipped.add(int(numbers[first[at]]), cause if system[at] else _NO_START)
    if not good.any():
        return None

    columns = numbers[first], system, prn, clock_s, message, modern, letter != " ", size
    fields = _fields(lines, first[good], size[good], date_ends[good])
    return Table._make([*(column[good] for column in columns), *fields])


def _lines(body: Body, name: str) -> tuple[IntArray, Characters, int]:
    """The numbers and text of the lines that are neither blank nor comments; the last number."""
    lines = _padded(body.text, name)
    np.maximum(lines, SPACE, out=lines)
    lines += (lines == ord("D")).view(np.uint8)  # To E. No message that matters is named with a D.
    opening, width = lines[:, :3].T.copy(), lines.shape[1]
    comment = ((opening == ord("#")) | (opening == ord("%"))).any(axis=0)
    kept = np.flatnonzero((lines.view(f"S{width}")[:, 0] != b" " * width) & ~comment)
    unbroken = len(kept) and kept[-1] == len(kept) - 1  # Then no copy is needed.
    text = lines[: len(kept)] if unbroken else lines.take(kept, axis=0)
    return body.first_line + kept, text, body.first_line + len(lines) - 1


def _padded(text: str, name: str) -> Characters:
    """Every line of a text, cut or filled with zeros to one width."""
    if len(text) > _MOST_FILE_LINES and text.count("\n") > _MOST_FILE_LINES:
        raise SkydopError(f"{name} has over {_MOST_FILE_LINES:,} lines, which is the limit")
    written = f"{text}\n{'':{_WIDEST}}".encode("ascii", "replace").replace(b"\0", b"?")
    characters = np.frombuffer(written, np.uint8)
    ends = np.flatnonzero(characters == ord("\n"))
    lengths = np.diff(ends, prepend=-1) - 1
    width = min(max(int(lengths.max()), _NARROWEST), _WIDEST)
    lines = sliding_window_view(characters, width)[ends - lengths]
    short = np.flatnonzero(lengths < width)
    lines[short] *= np.tri(width, width, -1, np.uint8).take(lengths[short], axis=0)
    return np.asarray(lines)


def _records(lines: Characters) -> tuple[IntArray, IntArray, Texts]:
    """Each ephemeris's first line, its count of lines, and its message, which needs version 4."""
    opening = lines[:, :4].T.copy()
    # A line goes on with a record if it is indented, or begins with a number.
    goes_on = (opening[:3] == SPACE).all(axis=0) | (opening == ord(".")).any(axis=0)
    heading = opening[0] == ord(">")
    begins = heading | ~goes_on
    begins[:1] = True
    begins[1:] |= heading[:-1]
    first = np.flatnonzero(begins)
    size = np.diff(first, append=len(lines))
    # Headings repeat, so each is read once. The blank one stands above the first.
    places, written = {b"": 0}, lines[heading, 1:24].copy().view("S23")[:, 0].tolist()
    in_turn = np.array([0, *(places.setdefault(line, len(places)) for line in written)])
    words = [line.split() for line in places]
    # Time offsets, Earth orientation and the ionosphere are not needed.
    unneeded = np.array([own[:1] in ([b"STO"], [b"EOP"], [b"ION"]) for own in words])
    messages = np.array([b"".join(own[2:3]) for own in words]).astype(str)
    under = in_turn[np.cumsum(heading)[first]]
    kept = ~heading[first] & ~unneeded[under]
    return first[kept], size[kept], messages[under[kept]]


def _starts(lines: Characters) -> tuple[Characters, IntArray]:
    """Satellites and dates in the layout of version 3, and where they ended: 0 if damaged."""
    starts, ends = lines[:, : len(_LAYOUT)].copy(), np.full(len(lines), len(_LAYOUT))
    usual = (_shapes(starts) == _LAYOUT) & (lines[:, len(_LAYOUT)] != ord("."))
    others = np.flatnonzero(~usual)
    padded = starts[others]
    tens = padded[:, :19:3]
    tens[tens == SPACE] = ord("0")
    old = np.isin(_shapes(padded), _LAYOUTS_2)
    # Version 2 lacks the system's letter and the century.
    dated = np.insert(padded[old, :20], [0, 3, 3], list(b" 20"), axis=1)
    dated[dated[:, 6] >= ord("8"), 4:6] = list(b"19")
    starts[others[old]], ends[others[old]] = dated, len(_LAYOUT) - 1
    for at in others[~old].tolist():
        start = _START.match(lines[at].tobytes().decode())
        ends[at] = start.end() if start else 0
        if start:
            prn, year, *rest = (int(part or 0) for part in start.groups()[1:])
            if prn > 99:  # SBAS and QZSS may have their whole PRN.
                prn -= 192 if start[1] == "J" else 100
            if year < 100:
                year += 1900 if year >= 80 else 2000
            date = " ".join(f"{part:02}" for part in rest)
            written = f"{start[1]:1}{prn if 0 < prn < 100 else 0:02} {year:04} {date}"
            starts[at] = np.frombuffer(written.encode(), np.uint8)
    return starts, ends


def _shapes(starts: Characters) -> NDArray[np.bytes_]:
    return np.frombuffer(starts.tobytes().translate(_SHAPES), f"S{len(_LAYOUT)}")


def _clocks_s(starts: Characters) -> FloatArray:
    """Seconds from 1980-01-06 to each date, or NaN for one that does not exist."""
    year, month, day, hour, minute, second = (
        whole_numbers(starts.T[at - digits : at])[0].astype(int)
        for at, digits in zip(range(8, 24, 3), (4, 2, 2, 2, 2, 2), strict=True)
    )
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    days = (dates - np.datetime64(GPS_EPOCH.date())).astype(int)
    clock_s = days * DAY_S + 3600 * hour + 60 * minute + second
    real = (month >= 1) & (month <= 12) & (dates.astype("datetime64[M]") == months)
    real &= (hour < 24) & (minute < 60) & (second < 61) & (clock_s >= 0) & (clock_s < 6e9)
    return np.where(real, clock_s, np.nan)


def _cut_off(last: Characters, like: Characters, needed: int, terminated: bool) -> bool:
    """Whether the last record is cut short, judged by the previous record of its kind."""
    if len(last) < max(min(len(like), 5), needed) and needed:
        return True
    ending, usual = last[-1].tobytes(), like[-1].tobytes()
    fewer = ending.count(b".") < usual.count(b".")
    return not terminated and (fewer or not _ENDS_IN_EXPONENT.search(ending))


def _fields(
    lines: Characters, first: IntArray, size: IntArray, date_ends: IntArray
) -> tuple[FloatArray, BoolArray]:
    """The `values` and `in_doubt` of a table. This blanks the dates in `lines`."""
    lines[first] = np.where(np.arange(lines.shape[1]) < date_ends[:, None], SPACE, lines[first])
    # The date fills the first field, so its end shows where the columns are.
    indent = min(max(int(date_ends[0]) - WIDTH, 3), 4)
    present = np.arange(_MOST_LINES) < size[:, None]
    rows = (first[:, None] + np.arange(_MOST_LINES))[present]
    values, in_doubt = np.full((len(rows) + 1, PER_LINE), np.nan), np.zeros(len(rows) + 1, bool)
    for run in slices(len(rows), _LINES_AT_ONCE):
        values[run], in_doubt[run] = read_fields(lines.take(rows[run], axis=0), indent)
    # A line that a record lacks takes the spare row at the end.
    places = np.where(present, present.cumsum().reshape(present.shape) - 1, -1)
    return values.take(places, axis=0), in_doubt[places]
