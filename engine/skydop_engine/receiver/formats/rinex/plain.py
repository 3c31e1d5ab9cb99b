"""The epochs of plain RINEX, where each observation has 16 columns (RINEX 2.11 A2, 3.05 A3)."""

import math
import re
from bisect import bisect_left

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.receiver.formats.rinex.epochs import Epochs
from skydop_engine.receiver.formats.rinex.header import NO_FIELD, Header
from skydop_engine.receiver.formats.rinex.lines import (
    CYCLE_SLIPS,
    PADDING,
    POWER_FAILURE,
    ByteArray,
    changes_nothing,
    epoch_line,
    places_within,
    satellite_numbers,
)

_FIELD, _NUMBER, _POINT = 16, 14, 10
_FIELDS_A_LINE, _NAMES_A_LINE, _NAMES_COLUMN = 5, 12, 32  # In version 2.
_FILLED = re.compile(rb"[^ \n\x1a]")
_RECORD = re.compile(rb"[A-Z][ \d]\d(?:[ \d.-]|$)|[ \d.-]*\d[ \d.-]*$")
# What each character is worth in F14.3. A minus outweighs the digits after it.
_DIGITS = np.full(256, np.nan, np.float32)
_DIGITS[list(b"0123456789 .-")] = [*range(10), 0, 0, -10]
_THOUSANDTHS = np.array([*(10.0 ** np.arange(12, 2, -1)), 0, 100, 10, 1], np.float32)


class PlainBody:
    """Reads the epochs under one state of the header."""

    def __init__(self, header: Header, epochs: Epochs) -> None:
        self._header, self._epochs, self._old = header, epochs, header.version < 3
        self._fields, self._divisors, self._counts = header.strength_fields()
        self._lines_each = max(math.ceil(self._counts[0] / _FIELDS_A_LINE), 1) if self._old else 1
        self._after_epoch = False

    def read(self, text: bytes) -> tuple[int, tuple[int, list[bytes]] | None]:
        """Read whole epochs, up to an event. Returns the bytes used, and its flag and records."""
        data = np.frombuffer(text + PADDING, np.uint8)
        ends = np.flatnonzero(data == ord("\n"))
        starts = np.concatenate([[0], ends + 1])
        used, starts = int(starts[-1]), starts[:-1]
        if not self._old:  # In version 2, a blank line is a record's line with nothing in it.
            filled = (ends > starts) & ((data[starts] > 32) | (data[starts + 2] > 32))
            starts, ends = starts[filled], ends[filled]
        marks = [*np.flatnonzero(self._may_begin_epoch(data, starts, ends)).tolist(), len(ends)]
        found: list[tuple[float, int, int]] = []
        at, event = 0, None
        while at < len(ends) and event is None:
            line = text[starts[at] : ends[at]]
            following = marks[bisect_left(marks, at + 1)]
            if (epoch := epoch_line(line, self._header.version)) is None:
                if stray := _FILLED.search(text, starts[at], ends[following - 1]):
                    self._stray(text[stray.start() : text.find(b"\n", stray.start())], found)
                at = following
                continue
            written_s, flag, count = epoch
            listing = flag <= POWER_FAILURE or flag == CYCLE_SLIPS
            stop = at + (
                self._name_lines(count) + count * self._lines_each if listing else 1 + count
            )
            if not listing and stop > following:  # A comment may look like an epoch at a glance.
                later = (m for m in marks if at < m < min(stop, len(ends)))
                version = self._header.version
                real = (m for m in later if epoch_line(text[starts[m] : ends[m]], version))
                stop = following = next(real, stop)
            if stop > len(ends) and following >= len(ends):
                used = int(starts[at])
                break
            self._after_epoch = flag <= POWER_FAILURE and stop <= following
            if stop > following:
                found.append((math.nan, at, 0))
            elif flag <= POWER_FAILURE:
                found.append((written_s, at, count))
                self._epochs.faults.power_failures += flag
            elif not listing:
                records = text[starts[at] : ends[stop - 1]].split(b"\n")[1:]
                if not changes_nothing(flag, records):
                    used, event = int(ends[stop - 1]) + 1, (flag, records)
            at = min(stop, following)
        if found:
            self._decode(data, starts, ends, found)
        return used, event

    def _may_begin_epoch(self, data: ByteArray, starts: IntArray, ends: IntArray) -> BoolArray:
        if not self._old:
            return np.asarray(data[starts] == ord(">"))
        # An observation with a digit in the flag's column has its point two columns before.
        flagged = (data[starts + 28] - ord("0") < 10) & (data[starts + 26] == ord(" "))
        return np.asarray(flagged & (ends - starts > 28))

    def _name_lines(self, count: int) -> int:
        return max(-(-count // _NAMES_A_LINE), 1) if self._old else 1

    def _stray(self, line: bytes, found: list[tuple[float, int, int]]) -> None:
        """Mark a line that should begin an epoch. One record too many puts the last in doubt."""
        if self._after_epoch and _RECORD.match(line):
            if found:
                found.pop()
            else:
                self._epochs.take_back(1)
        found.append((math.nan, 0, 0))
        self._after_epoch = False

    def _decode(
        self, data: ByteArray, starts: IntArray, ends: IntArray, found: list[tuple[float, int, int]]
    ) -> None:
        written_s, firsts, counts = map(np.array, zip(*found, strict=True))
        rows, places = np.repeat(np.arange(len(found)), counts), places_within(counts)
        if self._old:
            name_lines = firsts[rows] + places // _NAMES_A_LINE
            names_at = starts[name_lines] + _NAMES_COLUMN + 3 * (places % _NAMES_A_LINE)
            lines = (firsts - (-counts // _NAMES_A_LINE))[rows] + places * self._lines_each
        else:
            lines = name_lines = firsts[rows] + 1 + places
            names_at = starts[lines]
        names = sliding_window_view(data, 3)[np.minimum(names_at, ends[name_lines])]
        satellites = satellite_numbers(names, self._header.system)
        letters = np.maximum(satellites, 0) // 100
        damaged = (satellites < 0) | (names_at + 3 > ends[name_lines])
        values = np.zeros((len(self._fields), len(rows)), np.float32)
        for strengths, fields, divisors in zip(values, self._fields, self._divisors, strict=True):
            field = fields[letters]
            if self._old:
                line = lines + np.where(field < NO_FIELD, field // _FIELDS_A_LINE, 0)
                at = starts[line] + _FIELD * np.where(
                    field < NO_FIELD, field % _FIELDS_A_LINE, field
                )
            else:
                line, at = lines, names_at + 3 + _FIELD * field
            room = ends[line] - at
            given = np.flatnonzero(room > 0)
            strengths[given] = _thousandths(data, at[given], room[given]) / divisors[letters[given]]
            damaged |= np.isnan(strengths)
        written_s[rows[damaged]] = np.nan
        # Where the header has no types for a system, nothing says what its records hold.
        if not (typed := damaged | (self._counts[letters] > 0)).all():
            self._epochs.faults.unknown_systems |= {chr(ord("A") + n) for n in letters[~typed]}
        if not (kept := typed & ~damaged).all():
            rows, satellites, values = rows[kept], satellites[kept], values[:, kept]
        self._epochs.add(self._header.gps_s(written_s), rows, satellites, values)

    def ends_whole(self, line: bytes, before: bytes) -> bool:
        """Whether a last line that has no line break is as full as its like in the text before."""
        if not self._old:
            like = before[before.rfind(b"\n" + line[:3]) + 1 :].partition(b"\n")[0]
            return (
                like[:3] == line[:3] and line.count(b".") >= like.count(b".") and _at_edge(line[3:])
            )
        last_field = (int(self._counts[0]) - 1) % _FIELDS_A_LINE
        at = last_field * _FIELD
        return len(line) >= at + _NUMBER and line[at + _POINT] == ord(".")


def _at_edge(fields: bytes) -> bool:
    return len(fields.rstrip()) % _FIELD in (0, _NUMBER, _NUMBER + 1)


def _thousandths(data: ByteArray, at: IntArray, room: IntArray) -> FloatArray:
    """The numbers in F14.3 that begin at some places: 0 if blank, NaN if damaged."""
    characters = sliding_window_view(data, _NUMBER)[at]
    if (short := np.flatnonzero(room < _NUMBER)).size:
        beyond = np.arange(_NUMBER) >= room[short, None]
        characters[short] = np.where(beyond, ord(" "), characters[short])
    numbers: FloatArray = _DIGITS.take(characters) @ _THOUSANDTHS
    misplaced = (characters[:, _POINT] != ord(".")) | (room < _NUMBER)
    numbers[misplaced & (numbers != 0)] = np.nan
    return numbers
