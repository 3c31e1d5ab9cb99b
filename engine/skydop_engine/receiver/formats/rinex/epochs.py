"""Decoded epochs, held back until it is clear that they are sound and what their strengths mean."""

import math
from dataclasses import dataclass, field

import numpy as np

from skydop_engine.arrays import FloatArray, IntArray
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.satellite import SYSTEMS, System
from skydop_engine.receiver.formats.rinex.header import LETTERS
from skydop_engine.receiver.formats.rinex.lines import satellite_id
from skydop_engine.receiver.signals import UNMEASURED_DBHZ, Signals

HELD_EPOCHS = 450
"""In the compact form, the least error of 0.001 dB has grown past 100 dB after so many."""
MOST_DBHZ = 80.0
_RUN_EPOCHS = 2000
# Of any sky, the best signal is above the first, and most are below the second.
_BEST_AT_LEAST_DBHZ, _USUALLY_BELOW_DBHZ = 28.0, 65.0
_KNOWN = np.isin(np.arange(LETTERS), [ord(s) - ord("A") for s in SYSTEMS if s is not System.OTHER])


@dataclass
class Faults:
    """What was lost from a file, or is odd about it.

    A gap has the times of the sound epochs on either side of some damage; NaN where there is none.
    """

    gaps_s: list[tuple[float, float]] = field(default_factory=list)
    cut_off: bool = False
    spoiled: set[str] = field(default_factory=set)
    unknown_systems: set[str] = field(default_factory=set)
    other_unit: bool = False
    power_failures: int = 0
    moved: bool = False


class Epochs:
    """Epochs and their records, one for each satellite. Damage is an epoch whose time is NaN.

    A record's strength is 0 if it has none, and NaN if it has one that cannot be trusted.
    """

    def __init__(self) -> None:
        self.faults, self.count, self.last_s = Faults(), 0, math.nan
        self._gps_s: FloatArray = np.empty(0)
        self._rows: IntArray = np.empty(0, np.intp)
        self._satellites: IntArray = np.empty(0, np.intp)
        self._strengths: FloatArray = np.empty(0, np.float32)
        self._in_gap = False
        self.expect("")

    def expect(self, unit: str) -> None:
        """Begin a file whose header names this unit of strength, or none."""
        self.other_unit, self._judged = unit not in ("", "DBHZ"), False
        self._declared, self._best = unit == "DBHZ", np.zeros(LETTERS, np.float32)

    def judge_unit(self, rows: IntArray, values: FloatArray) -> None:
        """Tell by the first epoch with strengths whether they are too great to be dB-Hz."""
        if not self._judged and (given := values > 0).any():
            first = values[given & (rows == rows[given.any(axis=0).argmax()])]
            self.other_unit |= bool(np.mean(first > _USUALLY_BELOW_DBHZ) > 0.25)
            self._judged = True

    def add(
        self, gps_s: FloatArray, rows: IntArray, satellites: IntArray, values: FloatArray
    ) -> None:
        """Add epochs (T,) and records (R,), each with its epoch's row and its strengths (N, R)."""
        self.judge_unit(rows, values)
        strengths = values.max(axis=0, initial=0)
        if (odd := np.flatnonzero(strengths > MOST_DBHZ)).size:
            others = np.where(values[:, odd] > MOST_DBHZ, 0, values[:, odd]).max(axis=0)
            strengths[odd] = np.where(others > 0, others, np.nan)
        self._rows = np.concatenate([self._rows, rows + len(self._gps_s)])
        self._gps_s = np.concatenate([self._gps_s, gps_s])
        self._satellites = np.concatenate([self._satellites, satellites])
        self._strengths = np.concatenate([self._strengths, strengths])

    def lose(self) -> None:
        """Mark damage after the last epoch."""
        self._gps_s = np.append(self._gps_s, np.nan)

    def take_back(self, count: int) -> None:
        """Lose the last epochs, which later text has shown to be damaged."""
        self._gps_s[max(len(self._gps_s) - count, 0) :] = np.nan

    def distrust(self, satellite: int, count: int) -> None:
        """Forget a satellite's strengths in the last epochs. It still counts as tracked."""
        recent = self._rows >= len(self._gps_s) - count
        self._strengths[recent & (self._satellites == satellite)] = np.nan

    def release(self, position: Observer | None, everything: bool) -> list[Signals]:
        held = len(self._gps_s)
        count = held if everything else held - HELD_EPOCHS
        if count < (1 if everything else HELD_EPOCHS // 2):
            return []
        self._lose_wild_times()
        sound = ~np.isnan(self._gps_s)
        letters, usable = self._satellites // 100, sound[self._rows]
        for letter in np.flatnonzero(np.bincount(letters[usable], minlength=LETTERS)):
            if self._best[letter] < _BEST_AT_LEAST_DBHZ:
                own = self._strengths[usable & (letters == letter)]
                self._best[letter] = np.fmax.reduce(own, initial=self._best[letter])
            if not _KNOWN[letter]:
                self.faults.unknown_systems.add(chr(ord("A") + letter))
        strengths = self._in_dbhz(letters)
        kept = usable & _KNOWN[letters] & ~np.isnan(strengths) & (self._satellites % 100 > 0)
        runs = []
        for start in range(0, count, _RUN_EPOCHS):
            stop = min(start + _RUN_EPOCHS, count)
            first, last = np.searchsorted(self._rows, [start, stop])
            own = first + np.flatnonzero(kept[first:last])
            satellites = self._satellites[own]
            seen = np.bincount(satellites) > 0
            table = np.full((stop - start, seen.sum()), np.nan, np.float32)
            table[self._rows[own] - start, (seen.cumsum() - 1)[satellites]] = strengths[own]
            ids = tuple(map(satellite_id, np.flatnonzero(seen).tolist()))
            run = Signals(
                self._gps_s[start:stop], ids, table, None, (position,) if position else ()
            )
            runs.append(run.only(sound[start:stop]))
        self._note_gaps(self._gps_s[:count])
        self._gps_s, self._rows = self._gps_s[count:].copy(), self._rows[last:] - count
        self._satellites, self._strengths = self._satellites[last:], self._strengths[last:]
        return [run for run in runs if len(run.gps_s)]

    def _in_dbhz(self, letters: IntArray) -> FloatArray:
        """The strengths as `Signals` has them. Presence counts in a system that has given none."""
        best = self._best.max()
        other_unit = self.other_unit or (not self._declared and 0 < best < _BEST_AT_LEAST_DBHZ)
        self.faults.other_unit |= bool(other_unit)
        measured = (self._best > 0) & (not other_unit)
        strengths = np.where(self._strengths == 0, np.float32(np.nan), self._strengths)
        strengths[np.isnan(self._strengths) | ~measured[letters]] = UNMEASURED_DBHZ
        return strengths

    def _lose_wild_times(self) -> None:
        """Lose each epoch that is far from both its neighbours, while they are close together."""
        times_s = np.concatenate([[self.last_s], self._gps_s])
        before_s, own_s, after_s = times_s[:-2], times_s[1:-1], times_s[2:]
        far = np.minimum(abs(own_s - before_s), abs(own_s - after_s)) > DAY_S / 48
        self._gps_s[:-1][far & (abs(after_s - before_s) < DAY_S / 144)] = np.nan

    def _note_gaps(self, gps_s: FloatArray) -> None:
        gaps_s = self.faults.gaps_s
        for stretch in np.split(gps_s, np.flatnonzero(np.diff(np.isnan(gps_s))) + 1):
            lost = math.isnan(stretch[0])
            if lost and not self._in_gap:
                gaps_s.append((self.last_s, math.nan))
            elif not lost:
                if self._in_gap:
                    gaps_s[-1] = gaps_s[-1][0], float(stretch[0])
                self.last_s, self.count = float(stretch[-1]), self.count + len(stretch)
            self._in_gap = lost
