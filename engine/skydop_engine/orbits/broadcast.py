"""Broadcast ephemerides, as read from navigation files, and the rejection of outliers."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np

from skydop_engine.arrays import EVERY, BoolArray, FloatArray, IntArray, Subset
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.kepler import Elements, kepler_ecef_m, period_s
from skydop_engine.orbits.protocol import Kind, RealOrbits
from skydop_engine.orbits.satellite import SYSTEMS, Satellite
from skydop_engine.orbits.states import INTEGRATED_S, integrated_ecef_m

_KEY_S = 2.0**34  # Longer than GPS time will last, so that one sorted key holds satellite and time.


@dataclass(frozen=True, eq=False)
class Records:
    """A table of R ephemerides. `satellite` is 1000 × the system's index in SYSTEMS + the PRN.

    `elements` (18, R) holds `Elements`. `states` (9, R) is NaN but for GLONASS and SBAS.
    `lead_s` is how long before its epoch a record was sent, or NaN if that is unknown.
    `knows_health` is false where `healthy` is not about the main civil signal, or is left blank.
    """

    satellite: IntArray
    epoch_s: FloatArray
    healthy: BoolArray
    elements: FloatArray
    states: FloatArray
    line: IntArray
    lead_s: FloatArray
    knows_health: BoolArray

    def picked(self, which: IntArray | BoolArray) -> Records:
        indices = np.arange(len(self.line))[which]
        return Records(*(getattr(self, each.name).take(indices, -1) for each in fields(self)))

    def in_order(self) -> Records:
        """The records sorted by satellite and epoch. Of copies, the one to believe comes first.

        That is the one sent last. An unhealthy one wins unless it is known to be superseded.
        """
        unknown_s = np.where(self.healthy, np.inf, -np.inf)
        lead_s = np.where(np.isnan(self.lead_s), unknown_s, self.lead_s)
        keys = self.healthy, lead_s, ~self.knows_health, self.epoch_s, self.satellite
        return self.picked(np.lexsort(keys))

    def with_known_health(self) -> Records:
        """Sorted records, where one that lacks the health takes that of the nearest within a day.

        With none so near, the flags of another signal are the best evidence, and they stay.
        """
        if self.knows_health.all() or not self.knows_health.any():
            return self
        keys_s = self.satellite * _KEY_S + self.epoch_s
        known_s = keys_s[self.knows_health]
        nearest = np.searchsorted((known_s[1:] + known_s[:-1]) / 2, keys_s)
        near = np.abs(known_s[nearest] - keys_s) <= DAY_S
        borrowed = self.healthy[self.knows_health][nearest]
        return replace(self, healthy=np.where(near, borrowed, self.healthy))

    def positions_ecef_m(self, which: IntArray, times_s: FloatArray) -> FloatArray:
        age_s = times_s - self.epoch_s[which]
        positions_m = kepler_ecef_m(Elements(*self.elements.take(which, 1)), age_s)
        near = (np.abs(age_s) < 2 * INTEGRATED_S) & ~np.isnan(self.states[0, which])
        if near.any():
            integrated_m = integrated_ecef_m(self.states[:, which[near]].T, age_s[near])
            # The integration hands over to the mean orbit gradually, so that nothing jumps.
            share = np.minimum(2 - np.abs(age_s[near]) / INTEGRATED_S, 1)[:, None]
            positions_m[near] += share * (integrated_m - positions_m[near])
        return positions_m


def joined(parts: Sequence[Records]) -> Records:
    columns = ([getattr(part, field.name) for part in parts] for field in fields(Records))
    return Records(*(np.concatenate(column, axis=-1) for column in columns))


def satellite_id(code: int) -> str:
    return f"{SYSTEMS[code // 1000]}{code % 1000:02}"


def contradicted(records: Records) -> BoolArray:
    """Which sorted records are outliers: a short run that the satellite's longest contradicts."""

    def agree(some: IntArray, others: IntArray) -> BoolArray:
        times_s = records.epoch_s[some]
        here_m, there_m = (
            kepler_ecef_m(Elements(*records.elements.take(at, 1)), times_s - records.epoch_s[at])
            for at in (some, others)
        )
        apart = np.linalg.norm(here_m - there_m, axis=1) / np.linalg.norm(here_m, axis=1)
        allowed_deg = 0.3 + 0.5 * np.abs(times_s - records.epoch_s[others]) / DAY_S
        return np.asarray(np.degrees(apart) < allowed_deg)

    order = np.arange(len(records.satellite))
    same = records.satellite[1:] == records.satellite[:-1]
    joins = same & agree(order[1:], order[:-1])
    runs: dict[int, list[range]] = {}
    for start, stop in pairwise([0, *(np.flatnonzero(~joins) + 1).tolist(), len(order)]):
        runs.setdefault(int(records.satellite[start]), []).append(range(start, stop))

    def epoch_count(run: range) -> int:
        return len(set(records.epoch_s[run.start : run.stop].tolist()))

    suspects: list[int] = []
    references: list[int] = []
    for satellite_runs in runs.values():
        longest = max(satellite_runs, key=epoch_count)
        for run in satellite_runs:
            if run is not longest and epoch_count(run) <= 2:
                suspects += run
                references += [longest[0] if run.start < longest.start else longest[-1]] * len(run)
    outliers = np.zeros(len(order), dtype=bool)
    if suspects:
        outliers[suspects] = ~agree(np.array(suspects), np.array(references))
    # If half of a satellite's records disagree with the rest, neither half can be blamed.
    for code in set(records.satellite[outliers].tolist()):
        its_records = records.satellite == code
        if 2 * outliers[its_records].sum() >= its_records.sum():
            outliers[its_records] = False
    return outliers


class Broadcast(RealOrbits):
    """Orbits from broadcast ephemerides, using each satellite's record nearest in time."""

    kind = Kind.BROADCAST

    def __init__(self, name: str, records: Records) -> None:
        records = records.in_order()
        keys_s = records.satellite * _KEY_S + records.epoch_s
        self.name = name
        records = records.picked(np.diff(keys_s, prepend=-1.0) > 0).with_known_health()
        self.records = records
        codes, self._first = np.unique(records.satellite, return_index=True)
        owner = np.searchsorted(codes, records.satellite)
        self._last = np.append(self._first[1:], len(owner)) - 1
        keys_s = owner * _KEY_S + records.epoch_s
        self._changes_s = (keys_s[1:] + keys_s[:-1]) / 2

        ever_healthy = np.logical_or.reduceat(records.healthy, self._first)
        self._fixed_health = bool((ever_healthy[owner] == records.healthy).all())
        self.satellites = tuple(
            Satellite(satellite_id(code), SYSTEMS[code // 1000], healthy)
            for code, healthy in zip(codes.tolist(), ever_healthy.tolist(), strict=True)
        )
        self.period_s = period_s(float(records.elements[0].min()))
        # Station files begin with whatever old records the receiver still held.
        earliest_s, latest_s = np.sort(records.epoch_s)[[len(owner) // 50, -1 - len(owner) // 500]]
        self.span_s = float(earliest_s), float(latest_s)

    def _nearest(self, times_s: FloatArray, subset: Subset) -> IntArray:
        indices = np.arange(len(self.satellites))[subset]
        keys_s = indices * _KEY_S + times_s[:, None]
        nearest = np.searchsorted(self._changes_s, keys_s, side="right")
        return np.asarray(np.clip(nearest, self._first[indices], self._last[indices]))

    def epochs_s(self, near_s: float) -> FloatArray:
        return np.asarray(self.records.epoch_s[self._nearest(np.array([near_s]), EVERY)[0]])

    def healthy_at(self, times_s: FloatArray, subset: Subset = EVERY) -> BoolArray | None:
        return None if self._fixed_health else self.records.healthy[self._nearest(times_s, subset)]

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        return self.records.positions_ecef_m(self._nearest(times_s, subset), times_s[:, None])

    def ages_s(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        return np.abs(times_s[:, None] - self.records.epoch_s[self._nearest(times_s, subset)])
