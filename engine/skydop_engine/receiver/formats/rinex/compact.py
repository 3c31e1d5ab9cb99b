"""The epochs of Compact RINEX 1 and 3, Hatanaka's form. Only the strengths are decoded.

An epoch is a line with what changed in the time and the list of satellites, a line for the clock,
and a line of differences for each satellite. So after damage nothing can be read until an epoch
that is written out in full.
"""

import math
import re
from collections import defaultdict

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.receiver.formats.rinex.arcs import (
    CONTINUED,
    HIGHEST_ORDER,
    NO_ARC,
    Arcs,
    Runaway,
    Sums,
    runaways,
)
from skydop_engine.receiver.formats.rinex.epochs import Epochs
from skydop_engine.receiver.formats.rinex.header import LETTERS, Header
from skydop_engine.receiver.formats.rinex.lines import (
    PADDING,
    POWER_FAILURE,
    ByteArray,
    changes_nothing,
    epoch_line,
    places_within,
    satellite_id,
    satellite_numbers,
)

_CHANGE = re.compile(rb"[^ ]+")
_CLOCK = re.compile(rb"(?:\d&)?-?\d* *")
_CLOCK_AND_PICOSECONDS = re.compile(rb"(?:\d&)?-?\d*(?: [\d& ]{0,5})?")
_MOST_DIGITS = 15
_SHARED_DAMAGE = 3  # When so many satellites go astray together, whole lines are missing.

_Found = tuple[float, int, bytes, bool]
"""An epoch's time, the line of its first record, its satellites, and whether it is in full."""
_DAMAGE: _Found = (math.nan, 0, b"", False)


class CompactBody:
    """Reads the epochs under one state of the header."""

    def __init__(self, header: Header, epochs: Epochs) -> None:
        self._header, self._epochs = header, epochs
        self._in_full, self._names_column = (b"&", 32) if header.version < 3 else (b">", 41)
        self._clock = _CLOCK_AND_PICOSECONDS if header.compact > 3 else _CLOCK
        self._fields, self._divisors, self._counts = header.strength_fields()
        self._arcs = Arcs(len(self._fields) * LETTERS * 100)
        self._spoiled: list[int] = []
        self._line: bytearray | None = None  # The last epoch line; None if there is no sound one.

    def read(self, text: bytes) -> tuple[int, tuple[int, list[bytes]] | None]:
        """Read whole epochs, up to an event. Returns the bytes used, and its flag and records."""
        data = np.frombuffer(text + PADDING, np.uint8)
        breaks = np.flatnonzero(data <= ord(" "))
        line_breaks = np.flatnonzero(data[breaks] == ord("\n"))
        starts = np.concatenate([[0], breaks[line_breaks] + 1])
        in_full = np.flatnonzero(data[starts] == self._in_full[0])
        found: list[_Found] = []
        at, event = self._walk(text, starts.tolist(), in_full, found)
        if found:
            self._decode(data[: starts[at] + len(PADDING)], breaks, line_breaks, found)
        return int(starts[at]), event

    def _walk(
        self, text: bytes, starts: list[int], in_full: IntArray, found: list[_Found]
    ) -> tuple[int, tuple[int, list[bytes]] | None]:
        """Find the epochs. Returns the first line that is left, and the event before it if any."""
        at, lines, version = 0, len(starts) - 1, self._header.version
        while at < lines:
            change = text[starts[at] : starts[at + 1] - 1]
            fresh = change.startswith(self._in_full)
            if not fresh and change.startswith(
                (b"&", b"\x1a")
            ):  # Kept for later use, or DOS's end.
                at += 1
                continue
            if not change and (
                self._line is None or text.startswith(self._in_full, starts[at + 1])
            ):
                at += 1
                continue
            line = bytearray(change) if fresh else _changed(self._line, change)
            epoch = epoch_line(line, version)
            if epoch and fresh and epoch.flag > POWER_FAILURE:
                if (stop := at + 1 + epoch.records) > lines:
                    break
                records = text[starts[at + 1] : starts[stop]].split(b"\n")[:-1]
                self._line, at = None, stop
                if changes_nothing(epoch.flag, records):
                    continue
                return at, (epoch.flag, records)
            if epoch and epoch.flag <= POWER_FAILURE:
                if (stop := at + 2 + epoch.records) > lines:
                    break
                names = bytes(line[self._names_column :].rstrip())
                timed = self._clock.fullmatch(text, starts[at + 1], starts[at + 2] - 1)
                if timed and len(names) == 3 * epoch.records:
                    found.append((epoch.written_s, at + 2, names, fresh))
                    self._epochs.faults.power_failures += epoch.flag
                    self._line, at = line, stop
                    continue
            if self._line is not None:  # With a line too few or too many, the last epoch is wrong.
                if found:
                    found[-1] = (math.nan, *found[-1][1:])
                else:
                    self._epochs.take_back(1)
            found.append(_DAMAGE)
            later = in_full[np.searchsorted(in_full, at + 1) :]
            self._line, at = None, int(later[0]) if len(later) else lines
        return at, None

    def _decode(
        self, data: ByteArray, breaks: IntArray, line_breaks: IntArray, found: list[_Found]
    ) -> None:
        times_s, firsts, lists, in_full = zip(*found, strict=True)
        written_s, fresh = np.array(times_s), np.array(in_full)
        counts = np.array([len(names) // 3 for names in lists])
        rows = np.repeat(np.arange(len(found)), counts)
        lines = np.array(firsts)[rows] + places_within(counts)
        names = np.frombuffer(b"".join(lists), np.uint8).reshape(-1, 3)
        satellites = satellite_numbers(names, self._header.system)
        damaged = (satellites < 0) | _garbled(data, breaks[line_breaks])[lines]
        satellites = np.maximum(satellites, 0)
        letters = satellites // 100
        damaged |= self._counts[letters] == 0

        # A record's nth field ends at the nth space or line break after the line before.
        ending = line_breaks[lines - 1] + 1 + self._fields[:, letters]
        kinds, records = np.nonzero(ending <= line_breaks[lines])
        ending = ending[kinds, records]
        starts, stops = breaks[ending - 1] + 1, breaks[ending]
        given = np.flatnonzero(stops > starts)
        kinds, records = kinds[given], records[given]
        entries, orders, unreadable = _entries(data, starts[given], stops[given])
        series, entry_rows = satellites[records] * len(self._fields) + kinds, rows[records]
        sums, places = self._arcs.summed(series, entry_rows, entries, orders, len(found))
        unbegun = (sums.orders.ravel()[places] == NO_ARC) | (fresh[entry_rows] & (orders < 0))
        damaged[records[unreadable | unbegun]] = True

        kind, letter = sums.series % len(self._fields), sums.series // len(self._fields) // 100
        dbhz = sums.values.astype(np.float32) / self._divisors[kind, letter][:, None]
        values = np.zeros((len(self._fields), len(rows)), np.float32)
        values[kinds, records] = dbhz.ravel()[places]
        self._epochs.judge_unit(rows, values)
        broken = np.bincount(rows[damaged], minlength=len(found)) > 0
        # A lost or added space moves a line's fields along, which shows only in the next epoch.
        shifted = np.bincount(rows[records[unbegun]], minlength=len(found)).astype(bool) & ~fresh
        broken[:-1] |= shifted[1:]
        self._epochs.take_back(int(shifted[0]))
        if not self._epochs.other_unit:
            for satellite, arc in self._astray(sums, dbhz, fresh, broken):
                doubted = (
                    (satellites == satellite) & (rows >= arc.start - 1) & (rows < arc.stop - 1)
                )
                values[:, doubted] = np.nan
                self._epochs.distrust(satellite, 1 - arc.start)
                self._epochs.faults.spoiled.add(satellite_id(satellite))
        lost = _until_fresh(broken, fresh)
        written_s[lost] = np.nan
        if lost[-1]:
            self._line = None
        self._epochs.add(self._header.gps_s(written_s), rows, satellites, values)

    def _astray(
        self, sums: Sums, dbhz: FloatArray, fresh: BoolArray, broken: BoolArray
    ) -> list[tuple[int, Runaway]]:
        """The satellites' arcs that have gone astray. Where many have, the epochs are `broken`."""
        stretches = np.concatenate([[0], fresh.cumsum()])
        lost = np.concatenate([[False], _until_fresh(broken, fresh)])
        by_stretch = defaultdict[int, list[tuple[int, Runaway]]](list)
        spoiled, self._spoiled = np.isin(sums.series, self._spoiled), []
        for arc in runaways(dbhz, sums.ages, spoiled):
            series = int(sums.series[arc.line])
            by_stretch[stretches[arc.noticed]].append((series // len(self._fields), arc))
            self._spoiled += [series] * (arc.stop == len(stretches))
        astray = []
        for stretch, arcs in by_stretch.items():
            new = [(satellite, arc) for satellite, arc in arcs if arc.noticed]
            soon = min((arc.noticed for _, arc in new), default=0) + 30
            if len({satellite for satellite, arc in new if arc.noticed < soon}) < _SHARED_DAMAGE:
                astray += [(satellite, arc) for satellite, arc in arcs if not lost[arc.noticed]]
                continue
            # Each arc's guess errs on the early side, so the latest of the first few will do.
            new.sort(key=lambda one: one[1].noticed)
            start = max(arc.start for _, arc in new[:_SHARED_DAMAGE])
            broken[max(start - 1, int(np.searchsorted(stretches, stretch)) - 1, 0)] = True
            self._epochs.take_back(0 if stretch else 1 - start)
            astray += [(satellite, arc) for satellite, arc in arcs if not arc.noticed]
        return astray

    def ends_whole(self, line: bytes, before: bytes) -> bool:
        """Nothing shows whether the last number of a line with no line break has all its digits."""
        return False


def _changed(last: bytearray | None, change: bytes) -> bytearray:
    """An epoch line after a change, in which a space keeps a character and & blanks it."""
    if last is None:
        return bytearray()
    line = last.ljust(len(change))
    for match in _CHANGE.finditer(change):
        line[match.start() : match.end()] = match[0].replace(b"&", b" ")
    return line


def _garbled(data: ByteArray, line_ends: IntArray) -> BoolArray:
    """Which lines have a letter or a control character, as no record has."""
    odd = np.flatnonzero((data - ord(" ") > ord("9") - ord(" ")) & (data != ord("\n")))
    return np.bincount(np.searchsorted(line_ends, odd), minlength=len(line_ends)) > 0


def _entries(
    data: ByteArray, starts: IntArray, stops: IntArray
) -> tuple[IntArray, IntArray, BoolArray]:
    """Fields such as -250 or 3&41250: their numbers, their orders, and which cannot be read."""
    begins = np.flatnonzero((data[starts + 1] == ord("&")) & (stops - starts > 1))
    orders, written = np.full(len(starts), CONTINUED, np.intp), data[starts[begins]] - ord("0")
    orders[begins] = np.minimum(written, HIGHEST_ORDER)
    starts[begins] += 2
    negative = data[starts] == ord("-")
    lengths = stops - starts - negative
    unreadable = (lengths < 1) | (lengths > _MOST_DIGITS)
    unreadable[begins] |= written > HIGHEST_ORDER
    numbers = np.zeros(len(starts), np.int64)
    for place in range(min(lengths.max(initial=0), _MOST_DIGITS)):
        digits = (data.take(stops - (place + 1), mode="clip") - ord("0")) * (lengths > place)
        unreadable |= digits > 9
        numbers += digits * np.int64(10**place)
    return np.where(negative, -numbers, numbers), orders, unreadable


def _until_fresh(broken: BoolArray, fresh: BoolArray) -> BoolArray:
    """The epochs from each broken one up to the next that is written in full."""
    rows = np.arange(len(broken))
    last_broken = np.maximum.accumulate(np.where(broken, rows, -1))
    return np.asarray(last_broken >= np.maximum.accumulate(np.where(fresh, rows, 0)))
