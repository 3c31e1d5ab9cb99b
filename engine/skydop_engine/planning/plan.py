"""When to measure: the DOP over a span at one site or several, and the windows in it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from skydop_engine.accuracy.dop import DopSeries, dop_series, joined, worse
from skydop_engine.arrays import BoolArray, FloatArray, Subset
from skydop_engine.geodesy.timescales import HOUR_S, utc_s_from_gps
from skydop_engine.jobs import Job, finished, part
from skydop_engine.planning.overview import Overview, OverviewBuilder
from skydop_engine.planning.span import Period, Span
from skydop_engine.planning.windows import Limits, Window, changes_s, least_peak
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.screening import Run, exact_runs
from skydop_engine.sky.sightlines import Sightlines
from skydop_engine.sky.snapshot import runs_along

USUAL_STRETCH_S = HOUR_S
_EPOCHS_PER_BLOCK = 50_000
_SAMPLE = 1500  # Enough satellites for a fix nearly always, even in low orbits.


class Epochs:
    """Compact storage for the DOP at every epoch of a plan, in 27 bytes each."""

    def __init__(self, count: int) -> None:
        self.pdop = np.empty(count)
        self.satellites = np.empty(count, dtype=np.uint16)
        self._vdop, self._tdop = np.empty(count), np.empty(count)
        self._unknowns = np.empty(count, dtype=np.uint8)

    def put(self, run: slice, series: DopSeries) -> None:
        self.pdop[run], self._vdop[run], self._tdop[run] = series.pdop, series.vdop, series.tdop
        self.satellites[run], self._unknowns[run] = series.satellites, series.unknowns

    def series(self, run: slice) -> DopSeries:
        pdop, vdop, tdop = self.pdop[run], self._vdop[run], self._tdop[run]
        hdop, gdop = np.sqrt((pdop - vdop) * (pdop + vdop)), np.hypot(pdop, tdop)
        counts = self.satellites[run].astype(int), self._unknowns[run].astype(int)
        return DopSeries(*counts, ~np.isnan(pdop), pdop, hdop, vdop, tdop, gdop)


@dataclass(frozen=True)
class Summary:
    """What decides a plan, or one day of it, from its epochs. No fix counts as an infinite PDOP."""

    median_pdop: float
    worst_pdop: float
    worst_time_s: float
    fewest_satellites: int
    no_fix_share: float


@dataclass(frozen=True, eq=False)
class Plan:
    """The DOP over a span, and the windows in which it meets the limits.

    `longest_period_s` is the longest time within the limits, even if too short to be a window.
    """

    scenes: tuple[Scene, ...]
    span: Span
    limits: Limits
    epochs: Epochs
    windows: list[Window]
    longest_period_s: Period | None
    overview: Overview | None

    @property
    def good_s(self) -> float:
        return sum(window.duration_s for window in self.windows)

    @property
    def always_good(self) -> bool:
        return self.good_s >= self.span.planned_s - 1e-3

    @cached_property
    def summary(self) -> Summary:
        return self.summary_of((self.span.start_s, self.span.end_s))

    def summary_of(self, period_s: Period) -> Summary:
        """The summary of a period. One that is shorter than a step has that of the epoch before."""
        run = self.span.within(*period_s)
        run = slice(min(run.start, run.stop - 1), run.stop)
        pdops = np.nan_to_num(self.epochs.pdop[run], nan=np.inf)
        worst = int(pdops.argmax())
        return Summary(
            float(np.median(pdops)),
            float(pdops[worst]),
            self.span.time_s(run.start + worst),
            int(self.epochs.satellites[run].min()),
            float(np.isinf(pdops).mean()),
        )

    @cached_property
    def best(self) -> Window | None:
        """The stretch of the length asked for, or an hour, whose PDOP peaks lowest."""
        return self.best_of((self.span.start_s, self.span.end_s))

    def best_of(self, period_s: Period) -> Window | None:
        span, pdops = self.span, self.epochs.pdop
        length_s = self.limits.min_duration_s or USUAL_STRETCH_S
        needed = math.ceil(round(length_s / span.step_s, 6))
        candidates = []
        for window in self.windows:
            start_s, end_s = max(window.start_s, period_s[0]), min(window.end_s, period_s[1])
            if end_s - start_s < length_s:
                continue
            starts = span.within(start_s, end_s - length_s + span.step_s * 1e-5)
            if starts.stop <= starts.start:  # It fits only between epochs.
                candidates.append((window.worst_pdop, start_s))
                continue
            first = starts.start + least_peak(
                pdops[starts.start : starts.stop - 1 + needed], needed
            )
            candidates.append((pdops[first : first + needed].max(), span.time_s(first)))
        chosen_s = [(start_s, start_s + length_s) for _, start_s in sorted(candidates)[:1]]
        return next(iter(self.stretches(chosen_s)), None)

    def stretches(self, periods_s: Sequence[Period]) -> list[Window]:
        """Periods within the windows, each with its worst PDOP and its fewest satellites."""
        return finished(_windows(self.scenes, self.span, self.epochs, periods_s))

    def on_the_minute(self, stretch: Window) -> Window:
        """A stretch moved to start on a whole minute, if it then still lies within a window."""
        clock_s = np.array([stretch.start_s])
        if not self.scenes[0].orbits.simulated:
            clock_s = utc_s_from_gps(clock_s)
        if not (past_s := float(clock_s[0] % 60)):
            return stretch
        moved_s = [
            (stretch.start_s + by_s, stretch.end_s + by_s)
            for by_s in (-past_s, 60 - past_s)
            for window in self.windows
            if window.start_s <= stretch.start_s + by_s and stretch.end_s + by_s <= window.end_s
        ]
        return min(self.stretches(moved_s), key=lambda window: window.worst_pdop, default=stretch)


def _worst_site_dop(
    scenes: Sequence[Scene], among: Subset, sights: Sequence[Sightlines], used: BoolArray
) -> DopSeries:
    """The worst site's DOP, from the satellites that all of them use."""
    model, systems = scenes[0].model, scenes[0].systems[scenes[0].eligible][among]
    return worse([dop_series(sight.directions_enu, model, used, systems) for sight in sights])


def common_dop(scenes: Sequence[Scene], times_s: FloatArray) -> DopSeries:
    """The worst site's DOP at any times, from common satellites and without interpolation."""
    return finished(_common_dop(scenes, times_s))


def _common_dop(scenes: Sequence[Scene], times_s: FloatArray, stride: int = 1) -> Job[DopSeries]:
    parts = []
    for run, among, sights in exact_runs(scenes, times_s, stride=stride):
        used = np.logical_and.reduce([sight.used for sight in sights])
        parts.append(_worst_site_dop(scenes, among, sights, used))
        yield run.stop / len(times_s)
    return joined(parts)


def _good_at(scenes: Sequence[Scene], limits: Limits, times_s: FloatArray) -> Job[BoolArray]:
    """When the limits are met. More satellites never harm, so a sample of a crowd may show it."""
    good, stride = np.zeros(len(times_s), dtype=bool), int(scenes[0].eligible.sum()) // _SAMPLE
    if stride > 1:
        good = limits.met((yield from _common_dop(scenes, times_s, stride)))
    if not good.all():
        good[~good] = limits.met((yield from _common_dop(scenes, times_s[~good])))
    return good


def sightline_runs(scenes: Sequence[Scene], span: Span, epochs: slice) -> Iterator[Run]:
    """Each site's sightlines at some of a span's epochs, in runs of a few milliseconds.

    A run also has the satellites that were in use at the epoch before it.
    """
    for first in range(epochs.start, epochs.stop, _EPOCHS_PER_BLOCK):
        times_s = span.times_s(slice(first, min(first + _EPOCHS_PER_BLOCK, epochs.stop)))
        for run, among, sights in runs_along(scenes, times_s, span.step_s):
            yield Run(slice(first + run.start, first + run.stop), among, sights)


def plan(scenes: Sequence[Scene], span: Span, limits: Limits, columns: int = 0) -> Job[Plan]:
    """Plan for sites that differ only in observer and mask. `columns` asks for an overview."""
    epochs, good_s = Epochs(span.count), []
    builder = OverviewBuilder(scenes[0], span, columns) if columns else None
    for period_s in span.periods_s:
        run = span.within(*period_s)
        job = _good_periods_s(scenes, span, period_s, limits, epochs, builder)
        good_s += yield from part(job, run.start / span.count, run.stop / span.count)
    long_enough_s = [(a, b) for a, b in good_s if b - a >= limits.min_duration_s]
    windows = yield from part(_windows(scenes, span, epochs, long_enough_s), 1, 1)
    longest_s = max(good_s, key=lambda ends_s: ends_s[1] - ends_s[0], default=None)
    overview = builder.finish() if builder else None
    return Plan(tuple(scenes), span, limits, epochs, windows, longest_s, overview)


def _good_periods_s(
    scenes: Sequence[Scene],
    span: Span,
    period_s: Period,
    limits: Limits,
    epochs: Epochs,
    builder: OverviewBuilder | None,
) -> Job[list[Period]]:
    """Fill in the epochs of one of a span's periods, and find when the limits are met in it."""
    (start_s, end_s), whole = period_s, span.within(*period_s)
    brackets: list[tuple[float, float, bool, bool]] = []
    last_used, last_good, first_good = np.zeros(scenes[0].eligible.sum(), bool), False, False
    for run, among, sights in sightline_runs(scenes, span, whole):
        used = np.logical_and.reduce([sight.used for sight in sights])
        series = _worst_site_dop(scenes, among, sights, used)
        epochs.put(run, series)
        if builder is not None:
            builder.add(run, series, among, used)
        good = limits.met(series)
        if run.start == whole.start:
            last_used[among], last_good, first_good = used[0], bool(good[0]), bool(good[0])
        before, was_good = np.vstack([last_used[among], used[:-1]]), np.append(last_good, good[:-1])
        doubtful = good != was_good
        # Where one satellite goes and another comes, a brief change can hide between two epochs.
        lost, gained = (before > used).any(axis=1), (before < used).any(axis=1)
        swaps = np.flatnonzero(~doubtful & lost & gained)
        both, either = before[swaps] & used[swaps], before[swaps] | used[swaps]
        extreme = np.where(good[swaps, None], both, either)
        at_swaps = [Sightlines(np.nan_to_num(s.directions_enu[swaps]), extreme) for s in sights]
        met = limits.met(_worst_site_dop(scenes, among, at_swaps, extreme))
        doubtful[swaps] = met != good[swaps]
        for at in np.flatnonzero(doubtful).tolist():
            time_s = start_s + (run.start - whole.start + at) * span.step_s
            brackets.append((time_s - span.step_s, time_s, was_good[at], good[at]))
        last_used[among], last_good = used[-1], bool(good[-1])
        yield 0.85 * (run.stop - whole.start) / (whole.stop - whole.start)

    good_at = partial(_good_at, scenes, limits)
    last_s, final_s = span.time_s(whole.stop - 1), math.ceil(end_s) - 1.0
    if final_s > last_s:
        brackets.append((last_s, final_s, last_good, finished(good_at(np.array([final_s])))[0]))
    table = np.array(brackets, dtype=float).reshape(-1, 4)
    edges_s = yield from part(changes_s(good_at, table[:, :2], table[:, 2:] > 0), 0.85, 1)
    edges_s = [start_s] * first_good + edges_s + [end_s]
    return [(a, b) for a, b in zip(edges_s[::2], edges_s[1::2], strict=False) if b > a]


def _windows(
    scenes: Sequence[Scene], span: Span, epochs: Epochs, periods_s: Sequence[Period]
) -> Job[list[Window]]:
    """Each period as a window, with the worst of its epochs and its first and last seconds."""
    if not periods_s:
        return []
    ends_s = [(start_s, max(math.ceil(end_s) - 1, start_s)) for start_s, end_s in periods_s]
    at_ends = yield from _common_dop(scenes, np.array(ends_s, dtype=float).ravel())
    windows = []
    for number, (start_s, end_s) in enumerate(periods_s):
        inside = span.within(start_s, math.ceil(end_s) - 0.999)
        ends = slice(2 * number, 2 * number + 2)
        worst = np.fmax.reduce([*at_ends.pdop[ends], epochs.pdop[inside].max(initial=0)])
        fewest = min(at_ends.satellites[ends].min(), epochs.satellites[inside].min(initial=60_000))
        windows.append(Window(start_s, end_s, float(worst), int(fewest)))
    return windows
