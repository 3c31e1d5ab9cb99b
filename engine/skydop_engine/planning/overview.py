"""A plan of any length reduced to the columns of a chart, keeping the worst of each."""

from dataclasses import dataclass

import numpy as np

from skydop_engine.accuracy.dop import DopSeries
from skydop_engine.arrays import BoolArray, FloatArray, IntArray, Subset
from skydop_engine.orbits.satellite import SYSTEMS, Satellite, System
from skydop_engine.planning.span import Span
from skydop_engine.sky.scene import Scene

_KINDS = ("pdop", "hdop", "vdop", "tdop", "gdop")


@dataclass(frozen=True, eq=False)
class Overview:
    """A plan's chart data, with one value to a column.

    `worst` has the peak of each kind of DOP, which is infinite if any epoch has no fix. `fewest`
    counts the satellites in use at the epoch that has least, and `by_system` divides that count
    among the systems. `shares` (S, columns) is each satellite's share of use. A column outside the
    working hours is not `planned`, and has a DOP of NaN, and no satellites.
    """

    worst: dict[str, FloatArray]
    fewest: IntArray
    by_system: dict[System, IntArray]
    satellites: tuple[Satellite, ...]
    shares: FloatArray
    planned: BoolArray


class OverviewBuilder:
    """Accumulates an `Overview` from a plan's runs of epochs."""

    def __init__(self, scene: Scene, span: Span, columns: int) -> None:
        self._span, self._columns = span, columns
        eligible = np.flatnonzero(scene.eligible)
        self._satellites = [scene.orbits.satellites[index] for index in eligible.tolist()]
        numbers = sorted(set(scene.systems[eligible].tolist()))
        self._systems = [SYSTEMS[number] for number in numbers]
        self._members = (scene.systems[eligible, None] == np.array(numbers)).astype(np.float32)
        self._worst = np.zeros((columns, len(_KINDS)))
        self._fewest = np.full(columns, 10**6)
        self._by_system = np.zeros((columns, len(numbers)), dtype=int)
        self._in_use = np.zeros((columns, len(eligible)))
        self._taken = np.zeros(columns)

    def add(self, run: slice, series: DopSeries, among: Subset, used: BoolArray) -> None:
        """Add some epochs. `used` is of the satellites `among` the eligible."""
        columns = self._span.column_of(self._span.times_s(run), self._columns)
        starts = np.flatnonzero(np.diff(columns, prepend=-1))
        filled, weights = columns[starts], used.astype(np.float32)
        dops = np.where(series.fix, [getattr(series, kind) for kind in _KINDS], np.inf).T
        self._worst[filled] = np.maximum(self._worst[filled], np.maximum.reduceat(dops, starts))
        for column, counts in zip(filled.tolist(), np.add.reduceat(weights, starts), strict=True):
            self._in_use[column, among] += counts
        self._taken[filled] += np.diff(starts, append=len(columns))
        leanest = np.lexsort((series.satellites, columns))[starts]
        leanest = leanest[series.satellites[leanest] < self._fewest[filled]]
        self._fewest[columns[leanest]] = series.satellites[leanest]
        self._by_system[columns[leanest]] = weights[leanest] @ self._members[among]

    def finish(self) -> Overview:
        # With fewer epochs than columns, an epoch holds until the next.
        holder = np.maximum.accumulate(np.where(self._taken > 0, np.arange(self._columns), 0))
        planned = self._span.planned_columns(self._columns)
        shares = (self._in_use[holder] / self._taken[holder, None]).T * planned
        order = [(SYSTEMS.index(satellite.system), satellite.id) for satellite in self._satellites]
        seen = sorted(np.flatnonzero(shares.any(axis=1)).tolist(), key=order.__getitem__)
        counts = zip(self._systems, self._by_system[holder].T * planned, strict=True)
        return Overview(
            dict(zip(_KINDS, np.where(planned, self._worst[holder].T, np.nan), strict=True)),
            self._fewest[holder] * planned,
            {system: count for system, count in counts if count.any()},
            tuple(self._satellites[n] for n in seen),
            shares[seen],
            planned,
        )
