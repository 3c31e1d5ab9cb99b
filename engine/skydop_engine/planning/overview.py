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
        self._span = span
        self._columns = columns

        eligible = np.flatnonzero(scene.eligible)
        self._satellites = [scene.orbits.satellites[index] for index in eligible.tolist()]
        system_numbers = sorted(set(scene.systems[eligible].tolist()))
        self._systems = [SYSTEMS[number] for number in system_numbers]
        in_system = scene.systems[eligible, None] == np.array(system_numbers)
        self._in_system = in_system.astype(np.float32)  # (S, systems)

        self._worst = np.zeros((columns, len(_KINDS)))
        self._fewest = np.full(columns, len(eligible) + 1)  # Any epoch has fewer.
        self._by_system = np.zeros((columns, len(system_numbers)), dtype=int)
        self._epochs_in_use = np.zeros((columns, len(eligible)))
        self._epochs = np.zeros(columns)

    def add(self, epochs: slice, series: DopSeries, among: Subset, used: BoolArray) -> None:
        """Add some epochs. `used` (T, S) is of the satellites `among` the eligible."""
        column_of_epoch = self._span.column_of(self._span.times_s(epochs), self._columns)
        starts = np.flatnonzero(np.diff(column_of_epoch, prepend=-1))
        columns = column_of_epoch[starts]
        self._epochs[columns] += np.diff(starts, append=len(column_of_epoch))

        dops = np.where(series.fix, [getattr(series, kind) for kind in _KINDS], np.inf).T
        self._worst[columns] = np.maximum(self._worst[columns], np.maximum.reduceat(dops, starts))

        weights = used.astype(np.float32)
        for column, counts in zip(columns.tolist(), np.add.reduceat(weights, starts), strict=True):
            self._epochs_in_use[column, among] += counts

        # Sorted by column and then by satellites, each column starts with its leanest epoch.
        leanest = np.lexsort((series.satellites, column_of_epoch))[starts]
        fewer = series.satellites[leanest] < self._fewest[columns]
        self._fewest[columns[fewer]] = series.satellites[leanest[fewer]]
        self._by_system[columns[fewer]] = weights[leanest[fewer]] @ self._in_system[among]

    def finish(self) -> Overview:
        """The overview of the epochs added, without the satellites and systems never in use."""
        # A column without an epoch repeats the last one that has any.
        source = np.maximum.accumulate(np.where(self._epochs > 0, np.arange(self._columns), 0))
        planned = self._span.planned_columns(self._columns)
        worst = np.where(planned, self._worst[source].T, np.nan)
        counts = np.where(planned, self._by_system[source].T, 0)
        shares = (self._epochs_in_use[source] / self._epochs[source, None]).T
        shares = np.where(planned, shares, 0.0)

        def system_and_id(index: int) -> tuple[int, str]:
            satellite = self._satellites[index]
            return SYSTEMS.index(satellite.system), satellite.id

        ever_used = sorted(np.flatnonzero(shares.any(axis=1)).tolist(), key=system_and_id)
        by_system = zip(self._systems, counts, strict=True)
        return Overview(
            worst=dict(zip(_KINDS, worst, strict=True)),
            fewest=np.where(planned, self._fewest[source], 0),
            by_system={system: count for system, count in by_system if count.any()},
            satellites=tuple(self._satellites[index] for index in ever_used),
            shares=shares[ever_used],
            planned=planned,
        )
