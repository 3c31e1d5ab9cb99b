"""Sums up a log, a run of epochs at a time."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.geodesy.observer import Observer
from skydop_engine.masks.mask import Mask
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.orbits.satellite import SYSTEMS, Satellite, System
from skydop_engine.receiver.checking.directions import Columns, Placed
from skydop_engine.receiver.checking.evidence import Evidence, SkyCounts
from skydop_engine.receiver.checking.gaps import gaps_s, usual_step_s
from skydop_engine.receiver.checking.standpoint import Standpoint
from skydop_engine.receiver.signals import Signals
from skydop_engine.sky.selection import Selection

ALWAYS_S = -math.inf, math.inf
_SAMPLE_S = 15.0  # A satellite has hardly moved in this time, so the sky is sampled no oftener.
_LONG_UP_S = 1200.0  # A satellite that was up for less may just not have been found yet.
_EXPECTED, _TRACKED, _UNEXPECTED, _LISTED, _LISTED_TRACKED, _HAS_ORBIT, _HEARD_HERE = range(7)
_OPEN, _ALL = Mask(0), Selection()


class Share(NamedTuple):
    """Satellite-epochs that should have had a signal, and how many of them did."""

    expected: int
    tracked: int

    @property
    def percent(self) -> float | None:
        return 100 * self.tracked / self.expected if self.expected else None


@dataclass(frozen=True, eq=False)
class Tally:
    """What a log holds, beside what the orbits put above the mask.

    Only satellites that the receiver tracks at some time are expected. `misjudged` is the mean
    number an epoch that were expected and not tracked, or the reverse. Where the receiver gives
    directions, `listed` goes by its own lists in place of the orbits.
    """

    epochs: int
    satellite_epochs: int
    compared_epochs: int
    contradicted_epochs: int
    period_s: tuple[float, float]
    step_s: float
    gaps_s: list[tuple[float, float]]
    systems: dict[System, Share]
    listed: dict[System, Share]
    misjudged: float | None
    never_tracked: list[Satellite]
    without_orbit: list[Satellite]
    evidence: Evidence


def total_of(shares: dict[System, Share]) -> Share:
    return Share(sum(s.expected for s in shares.values()), sum(s.tracked for s in shares.values()))


class Collector:
    """Takes a log's runs in any order. It keeps each epoch's time, and otherwise only counts.

    `observer` overrules the log's own position. Only the epochs within `period_s` count.
    """

    def __init__(
        self,
        orbits: Orbits | None,
        observer: Observer | None = None,
        mask: Mask = _OPEN,
        selection: Selection = _ALL,
        period_s: tuple[float, float] = ALWAYS_S,
    ) -> None:
        self._given, self._mask, self._selection = observer, mask, selection
        self._period_s, self._last_fix = period_s, observer
        self._columns, self._sky, self._standpoint = Columns(orbits), SkyCounts(), Standpoint()
        self._sums = np.zeros((7, 0), dtype=int)
        self._heard_ids: set[str] = set()
        self._times_s, self._silent_s = np.empty(0), np.empty(0)
        self._compared = self._contradicted = 0
        self._last_sample = math.nan
        self.offered_s = math.inf, -math.inf
        """The earliest and the latest epoch that have come, within the period or not."""

    def emptied(self) -> Collector:
        """A new one with the same settings."""
        return Collector(
            self._columns.orbits, self._given, self._mask, self._selection, self._period_s
        )

    def use_orbits(self, orbits: Orbits | None) -> None:
        """Go on with other orbits. The sky and the gaps are kept, and the counts start afresh."""
        self._columns, self._sums, self._compared = Columns(orbits), self._sums[:, :0], 0
        self._sky.forget_unheard()

    @property
    def epochs(self) -> int:
        return len(self._times_s)

    def add(self, signals: Signals) -> None:
        heard = np.flatnonzero(~np.isnan(signals.cn0_dbhz).all(axis=0))
        self._heard_ids.update(signals.ids[column] for column in heard)
        self.offered_s = (
            float(signals.gps_s.min(initial=self.offered_s[0])),
            float(signals.gps_s.max(initial=self.offered_s[1])),
        )
        if self._given is None and signals.positions:
            self._last_fix = signals.positions[len(signals.positions) // 2]
        signals = signals.only(self._new(signals.gps_s))
        if not len(times_s := signals.gps_s):
            return
        placed = self._columns.place(signals, self._last_fix)
        # With no signal at all the receiver is at fault, and not the sky.
        silent = np.isnan(placed.cn0_dbhz).all(axis=1)
        self._times_s = np.sort(np.append(self._times_s, times_s), kind="stable")
        self._silent_s = np.append(self._silent_s, times_s[silent])
        self._compared += int(placed.predicted.any(axis=1).sum())
        self._contradicted += len(times_s) * placed.contradicted
        self._count(placed)

        slots = times_s // _SAMPLE_S
        sampled = (np.diff(slots, prepend=self._last_sample) != 0) & ~silent
        self._last_sample = slots[-1]
        # An unhealthy satellite may be switched off, so its silence says nothing of the sky.
        sound = np.array([one.healthy for one in self._columns.satellites], dtype=bool)
        wanted = self._chosen(with_sbas=True) & (sound | ~np.isnan(placed.cn0_dbhz[sampled]))
        elevation_deg = np.where(wanted, placed.elevation_deg[sampled], np.nan)
        azimuth_deg, cn0_dbhz = placed.azimuth_deg[sampled], placed.cn0_dbhz[sampled]
        self._sky.add(azimuth_deg, elevation_deg, cn0_dbhz, self._heard())
        if signals.angles_deg is not None or self._given is None:  # A header may be out of date.
            self._standpoint.add(signals.positions[:: len(times_s) // max(sampled.sum(), 1)])

    def _new(self, times_s: FloatArray) -> BoolArray:
        """Which epochs are within the period, and have not come before."""
        new = np.zeros(len(times_s), dtype=bool)
        new[np.unique(times_s, return_index=True)[1]] = True
        if len(self._times_s):
            new &= (
                self._times_s.take(np.searchsorted(self._times_s, times_s), mode="clip") != times_s
            )
        return new & (times_s >= self._period_s[0]) & (times_s < self._period_s[1])

    def _count(self, placed: Placed) -> None:
        tracked, above = (
            ~np.isnan(placed.cn0_dbhz),
            placed.elevation_deg >= self._mask.cutoff_deg,
        )
        above[above] = ~self._mask.obstructs(placed.azimuth_deg[above], placed.elevation_deg[above])
        expected, listed = above & placed.predicted, above & ~placed.predicted
        unexpected = tracked & placed.predicted & ~above
        kinds = (
            expected,
            expected & tracked,
            unexpected,
            listed,
            listed & tracked,
            placed.predicted,
            tracked,
        )
        sums = np.array([np.count_nonzero(kind, axis=0) for kind in kinds])
        sums[:, : self._sums.shape[1]] += self._sums
        self._sums = sums

    def _heard(self) -> BoolArray:
        heard, by_id = np.zeros(len(self._columns.satellites), dtype=bool), self._columns.by_id
        heard[[by_id[name] for name in self._heard_ids if name in by_id]] = True
        return heard

    def _chosen(self, with_sbas: bool) -> BoolArray:
        """Which columns the user's choice admits. Unlike a plan's, they may be spares."""
        selection, all_wanted = self._selection, self._selection == _ALL
        return np.array(
            [
                (all_wanted and with_sbas) or selection.admits(Satellite(one.id, one.system))
                for one in self._columns.satellites
            ],
            dtype=bool,
        )

    def tally(self) -> Tally:
        """The sum so far. There must have been an epoch."""
        sums, times_s, satellites = self._sums, self._times_s, self._columns.satellites
        heard, chosen, step_s = self._heard(), self._chosen(with_sbas=False), usual_step_s(times_s)
        sums = np.pad(sums, ((0, 0), (0, len(satellites) - sums.shape[1])))
        counted, systems = heard & chosen, np.array([SYSTEMS.index(s.system) for s in satellites])

        def by_system(expected: int, tracked: int) -> dict[System, Share]:
            shares = (
                sums[[expected, tracked]][:, counted & (systems == n)] for n in range(len(SYSTEMS))
            )
            totals = zip(SYSTEMS, (Share(*one.sum(axis=1).tolist()) for one in shares), strict=True)
            return {system: share for system, share in totals if share.expected}

        def in_order(which: BoolArray) -> list[Satellite]:
            return sorted(
                (satellites[n] for n in np.flatnonzero(which)),
                key=lambda one: (SYSTEMS.index(one.system), one.id),
            )

        own_s = float(times_s[0]), float(times_s[-1]) + step_s
        start_s, end_s = (
            a if math.isfinite(a) else b for a, b in zip(self._period_s, own_s, strict=True)
        )
        live_s = np.setdiff1d(times_s, self._silent_s, assume_unique=True)
        gaps = gaps_s(live_s, start_s, end_s)
        length_s = max(end_s - start_s - sum(b - a for a, b in gaps), 0.0)
        wrong = (sums[_EXPECTED] - sums[_TRACKED] + sums[_UNEXPECTED])[counted].sum()
        long_up = sums[_EXPECTED] >= max(min(_LONG_UP_S / max(step_s, 1e-3), self._compared / 2), 1)
        serving = np.array([one.healthy and not one.spare for one in satellites], dtype=bool)
        current = np.isin(np.arange(len(satellites)), list(self._columns.by_id.values()))
        fix, moved_m = self._standpoint.place()
        return Tally(
            epochs=len(times_s),
            satellite_epochs=int(sums[_HEARD_HERE].sum()),
            compared_epochs=self._compared,
            contradicted_epochs=self._contradicted,
            period_s=(start_s, end_s),
            step_s=step_s,
            gaps_s=gaps,
            systems=by_system(_EXPECTED, _TRACKED),
            listed=by_system(_LISTED, _LISTED_TRACKED),
            misjudged=float(wrong) / self._compared if self._compared else None,
            never_tracked=in_order(~heard & chosen & serving & long_up),
            without_orbit=in_order(
                current
                & (sums[_HEARD_HERE] > 0)
                & (sums[_HAS_ORBIT] == 0)
                & self._chosen(True)
                & (self._compared > 0)
            ),
            evidence=self._sky.evidence(fix or self._last_fix, moved_m, length_s),
        )
