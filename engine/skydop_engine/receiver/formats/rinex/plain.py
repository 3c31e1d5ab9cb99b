"""The epochs of plain RINEX (RINEX 2.11 table A2, 3.05 table A3). Only C/N0 is decoded.

An observation has 16 columns: a number in Fortran's F14.3, and two flags. In versions 3 and 4, each
satellite's record is one line that begins with its name. In version 2 the epoch line lists the
satellites, twelve to a line, and a record takes one line for every five observations.

Shapes are given for L lines, T epochs, R records and N signals in a record.
"""

import math
import re
from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.receiver.formats.rinex.epochs import Epochs
from skydop_engine.receiver.formats.rinex.header import NO_FIELD, Header
from skydop_engine.receiver.formats.rinex.lines import (
    CYCLE_SLIPS,
    NAME_WIDTH,
    NUMBERS_PER_SYSTEM,
    PADDING,
    POWER_FAILURE,
    ByteArray,
    EpochLine,
    EventRecords,
    epoch_line,
    index_records,
    satellite_numbers,
    system_letter,
)

_FIELD_WIDTH = 16
_NUMBER_WIDTH = 14
_POINT_COLUMN = 10

# The layout of version 2.
_FIELDS_PER_LINE = 5
_NAMES_PER_LINE = 12
_FLAG_COLUMN = 28
_NAMES_COLUMN = 32

_NOT_BLANK = re.compile(rb"[^ \n\x1a]")
_RECORD = re.compile(rb"[A-Z][ \d]\d(?:[ \d.-]|$)|[ \d.-]*\d[ \d.-]*$")

# The value of each byte as a digit. A minus outweighs the digits after it, so that a negative
# number comes out negative, though not with its true size. No C/N0 is negative.
_DIGIT_VALUES = np.full(256, np.nan, np.float32)
_DIGIT_VALUES[list(b"0123456789")] = range(10)
_DIGIT_VALUES[list(b" .")] = 0
_DIGIT_VALUES[ord("-")] = -10
# The weight of each column of F14.3, in thousandths: ten digits, the point and three decimals.
_COLUMN_WEIGHTS = np.array([*(10.0 ** np.arange(12, 2, -1)), 0, 100, 10, 1], np.float32)


class _Lines(NamedTuple):
    """A block of text, and the offsets (L,) of its lines' starts and of their line feeds."""

    text: bytes
    data: ByteArray
    starts: IntArray
    ends: IntArray

    def line(self, index: int) -> bytes:
        return self.text[self.starts[index] : self.ends[index]]


class _FoundEpoch(NamedTuple):
    """An epoch whose records have been found but not decoded. Its time is NaN if it is damaged."""

    written_s: float
    line: int
    records: int


_DAMAGE = _FoundEpoch(math.nan, line=0, records=0)


class _Records(NamedTuple):
    """Each record's epoch, its first line, and the line and offset of its name. All are (R,)."""

    epochs: IntArray
    first_lines: IntArray
    name_lines: IntArray
    name_offsets: IntArray


class PlainBody:
    """Reads the epochs that follow a header, until an event changes that header."""

    def __init__(self, header: Header, epochs: Epochs) -> None:
        self._header = header
        self._epochs = epochs
        self._is_version_2 = header.version < 3
        self._layout = header.cn0_layout()
        self._lines_per_record = 1
        if self._is_version_2:
            type_count = self._layout.type_counts[0]
            self._lines_per_record = max(math.ceil(type_count / _FIELDS_PER_LINE), 1)
        self._after_sound_epoch = False

    def read(self, text: bytes) -> tuple[int, EventRecords | None]:
        """Read whole epochs, up to an event. Returns the number of bytes used, and that event."""
        lines = self._split(text)
        found: list[_FoundEpoch] = []
        bytes_used, event = self._find_epochs(lines, found)
        if found:
            self._decode(lines, found)
        return bytes_used, event

    def ends_whole(self, line: bytes, before: bytes) -> bool:
        """Whether a file's last line is a whole record, although it has no line feed."""
        if self._is_version_2:
            last_field = (int(self._layout.type_counts[0]) - 1) % _FIELDS_PER_LINE
            number = line[last_field * _FIELD_WIDTH :][:_NUMBER_WIDTH]
            return len(number) == _NUMBER_WIDTH and number[_POINT_COLUMN] == ord(".")

        # It must have as many numbers as the same satellite's record in the text before.
        name = line[:NAME_WIDTH]
        earlier_start = before.rfind(b"\n" + name) + 1
        earlier = before[earlier_start:].partition(b"\n")[0]
        if earlier[:NAME_WIDTH] != name or line.count(b".") < earlier.count(b"."):
            return False
        last_field_width = len(line[NAME_WIDTH:].rstrip()) % _FIELD_WIDTH
        return last_field_width in (0, _NUMBER_WIDTH, _NUMBER_WIDTH + 1)

    def _split(self, text: bytes) -> _Lines:
        """The whole lines of a text. Blank ones count only in version 2, as parts of records."""
        data = np.frombuffer(text + PADDING, np.uint8)
        ends = np.flatnonzero(data == ord("\n"))
        starts = np.concatenate([[0], ends + 1])[:-1]
        if self._is_version_2:
            return _Lines(text, data, starts, ends)
        begins_with_text = (data[starts] > ord(" ")) | (data[starts + 2] > ord(" "))
        filled = (ends > starts) & begins_with_text
        return _Lines(text, data, starts[filled], ends[filled])

    def _find_epochs(
        self, lines: _Lines, found: list[_FoundEpoch]
    ) -> tuple[int, EventRecords | None]:
        """Append epochs to `found`. Returns the number of bytes used, and any event at the end."""
        line_count = len(lines.ends)
        candidates = np.flatnonzero(self._may_begin_epoch(lines)).tolist()
        candidates.append(line_count)
        at = 0
        while at < line_count:
            next_epoch = candidates[bisect_left(candidates, at + 1)]
            epoch = epoch_line(lines.line(at), self._header.version)
            if epoch is None:
                self._skip_stray_lines(lines, at, next_epoch, found)
                at = next_epoch
                continue

            has_header_records = POWER_FAILURE < epoch.flag < CYCLE_SLIPS
            stop = at + (1 + epoch.records if has_header_records else self._length_in_lines(epoch))
            if has_header_records and stop > next_epoch:
                stop = self._end_of_event(lines, candidates, at, stop)
                next_epoch = stop
            if stop > line_count and next_epoch >= line_count:  # The rest has not come yet.
                return int(lines.starts[at]), None

            cut_short = stop > next_epoch
            self._after_sound_epoch = epoch.flag <= POWER_FAILURE and not cut_short
            if cut_short:
                found.append(_DAMAGE)
            elif epoch.flag <= POWER_FAILURE:
                found.append(_FoundEpoch(epoch.written_s, at, epoch.records))
                if epoch.flag == POWER_FAILURE:
                    self._epochs.faults.power_failures += 1
            elif has_header_records:
                end = int(lines.ends[stop - 1])
                records = lines.text[lines.starts[at] : end].split(b"\n")[1:]
                event = EventRecords(epoch.flag, records)
                if not event.changes_nothing:
                    return end + 1, event
            at = min(stop, next_epoch)
        return lines.text.rfind(b"\n") + 1, None

    def _may_begin_epoch(self, lines: _Lines) -> BoolArray:
        """Which lines (L,) look like epoch lines, judged by one or two characters."""
        if not self._is_version_2:
            return np.asarray(lines.data[lines.starts] == ord(">"))
        # An observation with a digit in the flag's column has its point two columns before.
        flag_offsets = lines.starts + _FLAG_COLUMN
        has_digit = lines.data[flag_offsets] - ord("0") < 10
        has_no_point = lines.data[flag_offsets - 2] == ord(" ")
        return np.asarray(has_digit & has_no_point & (flag_offsets < lines.ends))

    def _length_in_lines(self, epoch: EpochLine) -> int:
        """How many lines an epoch takes, with its epoch line."""
        heading_lines = 1
        if self._is_version_2:
            heading_lines = max(math.ceil(epoch.records / _NAMES_PER_LINE), 1)
        return heading_lines + epoch.records * self._lines_per_record

    def _end_of_event(self, lines: _Lines, candidates: list[int], start: int, stop: int) -> int:
        """The line after an event: `stop` as announced, unless a true epoch line comes sooner.

        A comment within the event may look like an epoch line at a glance.
        """
        for candidate in candidates:
            is_within = start < candidate < min(stop, len(lines.ends))
            if is_within and epoch_line(lines.line(candidate), self._header.version):
                return candidate
        return stop

    def _skip_stray_lines(
        self, lines: _Lines, start: int, stop: int, found: list[_FoundEpoch]
    ) -> None:
        """Note damage if lines that belong to no epoch hold anything.

        If they begin with a record, the epoch before had one too many, and is lost as well.
        """
        text = lines.text
        stray = _NOT_BLANK.search(text, lines.starts[start], lines.ends[stop - 1])
        if stray is None:
            return
        first_line = text[stray.start() : text.find(b"\n", stray.start())]
        if self._after_sound_epoch and _RECORD.match(first_line):
            if found:
                found.pop()
            else:
                self._epochs.take_back(1)
        found.append(_DAMAGE)
        self._after_sound_epoch = False

    def _decode(self, lines: _Lines, found: list[_FoundEpoch]) -> None:
        """Decode the records of the epochs that were found, and add them to the held epochs."""
        records = self._records(lines, found)
        name_line_ends = lines.ends[records.name_lines]
        name_offsets = np.minimum(records.name_offsets, name_line_ends)
        names = sliding_window_view(lines.data, NAME_WIDTH)[name_offsets]
        satellites = satellite_numbers(names, self._header.system)
        systems = np.maximum(satellites, 0) // NUMBERS_PER_SYSTEM
        cn0_dbhz = self._cn0_dbhz(lines, records, systems)

        name_cut_off = records.name_offsets + NAME_WIDTH > name_line_ends
        damaged = (satellites < 0) | name_cut_off | np.isnan(cn0_dbhz).any(axis=0)
        written_s = np.array([epoch.written_s for epoch in found])
        written_s[records.epochs[damaged]] = np.nan

        # Where the header has no types for a system, nothing says what its records hold.
        has_types = self._layout.type_counts[systems] > 0
        unknown_systems = systems[~has_types & ~damaged]
        self._epochs.faults.unknown_systems.update(map(system_letter, unknown_systems.tolist()))

        kept = np.flatnonzero(has_types & ~damaged)
        gps_s = self._header.gps_s(written_s)
        self._epochs.add(gps_s, records.epochs[kept], satellites[kept], cn0_dbhz.take(kept, axis=1))

    def _records(self, lines: _Lines, found: list[_FoundEpoch]) -> _Records:
        epoch_lines = np.array([epoch.line for epoch in found])
        counts = np.array([epoch.records for epoch in found])
        epochs, places = index_records(counts)
        if not self._is_version_2:
            record_lines = epoch_lines[epochs] + 1 + places
            return _Records(epochs, record_lines, record_lines, lines.starts[record_lines])

        lines_down, places_in_line = np.divmod(places, _NAMES_PER_LINE)
        name_lines = epoch_lines[epochs] + lines_down
        name_offsets = lines.starts[name_lines] + _NAMES_COLUMN + NAME_WIDTH * places_in_line

        heading_lines = np.ceil(counts / _NAMES_PER_LINE).astype(int)
        first_lines = (epoch_lines + heading_lines)[epochs] + places * self._lines_per_record
        return _Records(epochs, first_lines, name_lines, name_offsets)

    def _cn0_dbhz(self, lines: _Lines, records: _Records, systems: IntArray) -> FloatArray:
        """The C/N0 (N, R) of each signal in each record: 0 if it is blank, and NaN if damaged."""
        cn0_dbhz = np.zeros((len(self._layout.fields), len(systems)), np.float32)
        for signal, signal_dbhz in enumerate(cn0_dbhz):
            fields = self._layout.fields[signal, systems]
            field_lines, offsets = self._locate(lines, records, fields)
            room = lines.ends[field_lines] - offsets
            present = np.flatnonzero(room > 0)
            thousandths = _parse_thousandths(lines.data, offsets[present], room[present])
            signal_dbhz[present] = thousandths / self._layout.divisors[signal, systems[present]]
        return cn0_dbhz

    def _locate(
        self, lines: _Lines, records: _Records, fields: IntArray
    ) -> tuple[IntArray, IntArray]:
        """The line and the offset of one field (R,) of each record. NO_FIELD lies past the line."""
        if not self._is_version_2:
            return records.first_lines, records.name_offsets + NAME_WIDTH + _FIELD_WIDTH * fields
        exists = fields < NO_FIELD
        field_lines = records.first_lines + np.where(exists, fields // _FIELDS_PER_LINE, 0)
        places_in_line = np.where(exists, fields % _FIELDS_PER_LINE, NO_FIELD)
        return field_lines, lines.starts[field_lines] + _FIELD_WIDTH * places_in_line


def _parse_thousandths(data: ByteArray, offsets: IntArray, room: IntArray) -> FloatArray:
    """The numbers in F14.3 at some offsets, in thousandths: 0 if blank, and NaN if damaged.

    `room` is the number of characters from each offset to the end of its line.
    """
    characters = sliding_window_view(data, _NUMBER_WIDTH)[offsets]
    cut_short = room < _NUMBER_WIDTH
    if cut_short.any():
        past_line_end = np.arange(_NUMBER_WIDTH) >= room[cut_short, None]
        characters[cut_short] = np.where(past_line_end, ord(" "), characters[cut_short])

    numbers: FloatArray = _DIGIT_VALUES.take(characters) @ _COLUMN_WEIGHTS
    misplaced = cut_short | (characters[:, _POINT_COLUMN] != ord("."))
    numbers[misplaced & (numbers != 0)] = np.nan
    return numbers
