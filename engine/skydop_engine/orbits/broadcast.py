"""Broadcast ephemerides, as read from navigation files."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, fields, replace

import numpy as np

from skydop_engine.arrays import EVERY, BoolArray, FloatArray, IntArray, Subset
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.age import EPHEMERIS_LIFE_S
from skydop_engine.orbits.kepler import Elements, kepler_ecef_m, period_s
from skydop_engine.orbits.protocol import Kind, RealOrbits, SpanS, merged_spans
from skydop_engine.orbits.satellite import SYSTEMS, Satellite, rinex_id
from skydop_engine.orbits.states import INTEGRATED_S, integrated_ecef_m
from skydop_engine.orbits.timelines import Timelines, midpoints_s, sort_keys_s

CODES_PER_SYSTEM = 1000
_LONGEST_GAP_S = 2 * EPHEMERIS_LIFE_S
# Station files begin with whatever old records the receiver still held. One record in so many, at
# either end, is taken for a stray that does not cover its time.
_RECORDS_PER_EARLY_STRAY = 50
_RECORDS_PER_LATE_STRAY = 500


@dataclass(frozen=True, eq=False)
class Records:
    """A table of R ephemerides. Each field has them along its last axis."""

    satellite: IntArray
    """A code: CODES_PER_SYSTEM × the system's index in SYSTEMS + the PRN."""
    epoch_s: FloatArray
    healthy: BoolArray
    knows_health: BoolArray
    """False where `healthy` is not about the main civil signal, or is left blank."""
    elements: FloatArray
    """The fields of `Elements`, shape (18, R)."""
    states: FloatArray
    """Shape (9, R), and NaN but for GLONASS and SBAS."""
    lead_s: FloatArray
    """How long before its epoch a record was sent, or NaN if that is unknown."""
    line: IntArray
    """Where the record begins in its file."""

    def __len__(self) -> int:
        return len(self.satellite)

    def picked(self, which: IntArray | BoolArray) -> Records:
        indices = np.arange(len(self))[which]
        columns = (getattr(self, field.name) for field in fields(self))
        return Records(*(column.take(indices, axis=-1) for column in columns))

    def in_order(self) -> Records:
        """The records sorted by satellite and epoch. Of copies, the one to believe comes first.

        That is the one sent last. An unhealthy one wins unless it is known to be superseded.
        """
        assumed_lead_s = np.where(self.healthy, np.inf, -np.inf)
        lead_s = np.where(np.isnan(self.lead_s), assumed_lead_s, self.lead_s)
        weakest_key_first = self.healthy, lead_s, ~self.knows_health, self.epoch_s, self.satellite
        return self.picked(np.lexsort(weakest_key_first))

    def without_copies(self) -> Records:
        """Of sorted records, the first for each satellite and epoch."""
        keys_s = sort_keys_s(self.satellite, self.epoch_s)
        return self.picked(np.diff(keys_s, prepend=-np.inf) > 0)

    def with_known_health(self) -> Records:
        """Sorted records, where one that lacks the health takes that of the nearest within a day.

        With none so near, the flags of another signal are the best evidence, and they stay.
        """
        if self.knows_health.all() or not self.knows_health.any():
            return self
        keys_s = sort_keys_s(self.satellite, self.epoch_s)
        known_keys_s = keys_s[self.knows_health]
        nearest_known = np.searchsorted(midpoints_s(known_keys_s), keys_s)
        within_a_day = np.abs(known_keys_s[nearest_known] - keys_s) <= DAY_S
        borrowed = self.healthy[self.knows_health][nearest_known]
        return replace(self, healthy=np.where(within_a_day, borrowed, self.healthy))

    def kepler_ecef_m(self, which: IntArray, times_s: FloatArray) -> FloatArray:
        """Positions from the elements of some records, which for a state are its mean orbit."""
        elements = Elements(*self.elements.take(which, axis=1))
        return kepler_ecef_m(elements, times_s - self.epoch_s[which])

    def positions_ecef_m(self, which: IntArray, times_s: FloatArray) -> FloatArray:
        """Positions from some records. A state is integrated to the times near its epoch."""
        positions_m = self.kepler_ecef_m(which, times_s)
        age_s = times_s - self.epoch_s[which]
        has_state = ~np.isnan(self.states[0, which])
        near = has_state & (np.abs(age_s) < 2 * INTEGRATED_S)
        if near.any():
            integrated_m = integrated_ecef_m(self.states[:, which[near]].T, age_s[near])
            # The integration hands over to the mean orbit gradually, so that nothing jumps.
            share = np.minimum(2 - np.abs(age_s[near]) / INTEGRATED_S, 1)
            positions_m[near] += share[:, None] * (integrated_m - positions_m[near])
        return positions_m


def joined(parts: Sequence[Records]) -> Records:
    columns = ([getattr(part, field.name) for part in parts] for field in fields(Records))
    return Records(*(np.concatenate(column, axis=-1) for column in columns))


def satellite_of(code: int, *, healthy: bool = True) -> Satellite:
    """The satellite that a code of `Records.satellite` stands for."""
    system_index, prn = divmod(code, CODES_PER_SYSTEM)
    system = SYSTEMS[system_index]
    return Satellite(rinex_id(system, prn), system, healthy)


class Broadcast(RealOrbits):
    """Orbits from broadcast ephemerides, using each satellite's record nearest in time."""

    kind = Kind.BROADCAST

    def __init__(self, name: str, records: Records) -> None:
        records = records.in_order().without_copies().with_known_health()
        self.name = name
        self.records = records
        codes, owners = np.unique(records.satellite, return_inverse=True)
        self._timelines = Timelines(owners, records.epoch_s)

        ever_healthy = np.logical_or.reduceat(records.healthy, self._timelines.starts)
        self._health_varies = bool((ever_healthy[owners] != records.healthy).any())
        self.satellites = tuple(
            satellite_of(code, healthy=healthy)
            for code, healthy in zip(codes.tolist(), ever_healthy.tolist(), strict=True)
        )
        self.period_s = period_s(float(Elements(*records.elements).axis_m.min()))

        epochs_s = np.sort(records.epoch_s)
        early_strays = len(records) // _RECORDS_PER_EARLY_STRAY
        late_strays = len(records) // _RECORDS_PER_LATE_STRAY
        self.span_s = float(epochs_s[early_strays]), float(epochs_s[-1 - late_strays])

    @classmethod
    def pooled(cls, files: Sequence[Broadcast]) -> Broadcast:
        """Navigation files as one, which knows the gaps between them and within each."""
        if len(files) == 1:
            pool = copy(files[0])
        else:
            name = " + ".join(file.name for file in files)
            pool = cls(name, joined([file.records for file in files]))
        spans_s = [span_s for file in files for span_s in file._gapless_spans_s()]
        pool._cover(merged_spans(spans_s, _LONGEST_GAP_S))
        return pool

    def _gapless_spans_s(self) -> Sequence[SpanS]:
        """The runs of records between gaps, apart from those that are only a few strays."""
        epochs_s = np.sort(self.records.epoch_s)
        restarts = np.flatnonzero(np.diff(epochs_s) > _LONGEST_GAP_S) + 1
        runs = np.split(epochs_s, restarts)
        fewest_records = max(map(len, runs)) / _RECORDS_PER_EARLY_STRAY
        spans_s = [(float(run[0]), float(run[-1])) for run in runs if len(run) >= fewest_records]
        return spans_s if len(spans_s) > 1 else self.spans_s

    def epochs_s(self, near_s: float) -> FloatArray:
        return np.asarray(self._timelines.nearest_epochs_s(np.array([near_s]), EVERY)[0])

    def ages_s(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        return np.abs(times_s[:, None] - self._timelines.nearest_epochs_s(times_s, subset))

    def healthy_at(self, times_s: FloatArray, subset: Subset = EVERY) -> BoolArray | None:
        if not self._health_varies:
            return None
        return self.records.healthy[self._timelines.nearest(times_s, subset)]

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        nearest = self._timelines.nearest(times_s, subset)
        return self.records.positions_ecef_m(nearest, times_s[:, None])
