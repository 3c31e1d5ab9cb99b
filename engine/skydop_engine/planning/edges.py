"""Finds, to the second, when a plan's limits begin and cease to be met.

A scan of the epochs brackets each change. The brackets are then narrowed with exact directions.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.jobs import Job, finished, part, slices
from skydop_engine.planning.epochs import (
    EpochDops,
    exact_common_dop,
    sightline_runs,
    worst_site_dop,
)
from skydop_engine.planning.overview import OverviewBuilder
from skydop_engine.planning.span import Period, Span
from skydop_engine.planning.windows import Limits
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.screening import Run
from skydop_engine.sky.sightlines import used_by_all

_MOST_DIVISIONS = 60  # Of a bracket, in one round of narrowing.
_BRACKETS_PER_STEP = 4
_SAMPLE_SATELLITES = 1500  # Enough for a fix nearly always, even in low orbits.
_SCAN_SHARE = 0.85  # Of the work, for the progress bar. The rest is narrowing.


class _Bracket(NamedTuple):
    """Two times between which the limits may begin or cease to be met."""

    start_s: float
    end_s: float
    good_at_start: bool
    good_at_end: bool


def good_periods_s(
    scenes: Sequence[Scene],
    span: Span,
    period_s: Period,
    limits: Limits,
    dops: EpochDops,
    overview: OverviewBuilder | None,
) -> Job[list[Period]]:
    """When the limits are met in one of a span's periods. It fills in `dops` and `overview` too."""
    start_s, end_s = period_s
    epochs = span.within(start_s, end_s)
    brackets = []
    first_good = False
    last_good = False
    last_used = np.zeros(scenes[0].eligible.sum(), dtype=bool)

    for run in sightline_runs(scenes, span, epochs):
        used = used_by_all(run.sites)
        directions = [site.directions_enu for site in run.sites]
        series = worst_site_dop(scenes[0], run.among, directions, used)
        dops.put(run.times, series)
        if overview is not None:
            overview.add(run.times, series, run.among, used)

        good = limits.met(series)
        if run.times.start == epochs.start:  # The first epoch stands in for the one before it.
            first_good = bool(good[0])
            last_good = first_good
            last_used[run.among] = used[0]
        was_good = np.append(last_good, good[:-1])
        was_used = np.vstack([last_used[run.among], used[:-1]])
        last_good = bool(good[-1])
        last_used[run.among] = used[-1]

        doubtful = _doubtful_steps(scenes[0], run, limits, was_used, used, was_good, good)
        for row in np.flatnonzero(doubtful).tolist():
            time_s = start_s + (run.times.start - epochs.start + row) * span.step_s
            brackets.append(_Bracket(time_s - span.step_s, time_s, was_good[row], good[row]))
        yield _SCAN_SHARE * (run.times.stop - epochs.start) / (epochs.stop - epochs.start)

    good_at = partial(_good_at, scenes, limits)
    last_epoch_s = span.time_s(epochs.stop - 1)
    last_second_s = math.ceil(end_s) - 1.0
    if last_second_s > last_epoch_s:
        good_at_end = finished(good_at(np.array([last_second_s])))[0]
        brackets.append(_Bracket(last_epoch_s, last_second_s, last_good, good_at_end))

    edges_s = yield from part(_changes_s(good_at, brackets), _SCAN_SHARE, 1)
    if first_good:
        edges_s.insert(0, start_s)
    edges_s.append(end_s)  # It finds no partner if the period ends outside the limits.
    pairs_s = zip(edges_s[::2], edges_s[1::2], strict=False)
    return [(opens_s, closes_s) for opens_s, closes_s in pairs_s if closes_s > opens_s]


def _doubtful_steps(
    scene: Scene,
    run: Run,
    limits: Limits,
    was_used: BoolArray,
    used: BoolArray,
    was_good: BoolArray,
    good: BoolArray,
) -> BoolArray:
    """Which epochs of a run (T,) may have a change in the step before them.

    Where one satellite goes and another comes, a brief change can hide between two like epochs.
    So a good step is tried with neither of those satellites, and a bad step with both.
    """
    doubtful = good != was_good
    lost = (was_used > used).any(axis=1)
    gained = (was_used < used).any(axis=1)
    swaps = np.flatnonzero(~doubtful & lost & gained)

    fewest = was_used[swaps] & used[swaps]
    most = was_used[swaps] | used[swaps]
    extreme = np.where(good[swaps, None], fewest, most)
    directions = [np.nan_to_num(site.directions_enu[swaps]) for site in run.sites]
    good_at_extreme = limits.met(worst_site_dop(scene, run.among, directions, extreme))
    doubtful[swaps] = good_at_extreme != good[swaps]
    return np.asarray(doubtful)


def _good_at(scenes: Sequence[Scene], limits: Limits, times_s: FloatArray) -> Job[BoolArray]:
    """Whether the limits are met at each time.

    More satellites never harm, so in a very large constellation a sample of them is tried first.
    """
    good = np.zeros(len(times_s), dtype=bool)
    stride = int(scenes[0].eligible.sum()) // _SAMPLE_SATELLITES
    if stride > 1:
        of_sample = yield from exact_common_dop(scenes, times_s, stride)
        good = limits.met(of_sample)
    if not good.all():
        of_all = yield from exact_common_dop(scenes, times_s[~good])
        good[~good] = limits.met(of_all)
    return good


def _changes_s(
    good_at: Callable[[FloatArray], Job[BoolArray]], brackets: Sequence[_Bracket]
) -> Job[list[float]]:
    """The first whole second after each change of `good_at` within the brackets, in order."""
    changes_s: list[float] = []
    for run in slices(len(brackets), _BRACKETS_PER_STEP):
        ends_s = np.array([(one.start_s, one.end_s) for one in brackets[run]], dtype=float)
        good = np.array([(one.good_at_start, one.good_at_end) for one in brackets[run]], dtype=bool)
        done = run.start / len(brackets)
        while len(ends_s):
            ends_s, good = yield from part(_narrowed(good_at, ends_s, good), done, done)
            settled = np.ceil(ends_s[:, 1]) - np.floor(ends_s[:, 0]) <= 1
            changes_s += np.ceil(ends_s[settled, 1]).tolist()
            ends_s = ends_s[~settled]
            good = good[~settled]
        yield run.stop / len(brackets)
    return sorted(changes_s)


def _narrowed(
    good_at: Callable[[FloatArray], Job[BoolArray]], ends_s: FloatArray, good: BoolArray
) -> Job[tuple[FloatArray, BoolArray]]:
    """Divide brackets (B, 2) at whole seconds, and return the parts whose ends differ in `good`."""
    low_s, high_s = ends_s[:, :1], ends_s[:, 1:]
    good_low, good_high = good[:, :1], good[:, 1:]
    divisions = min(math.ceil((high_s - low_s).max()) + 1, _MOST_DIVISIONS)
    inner_s = np.round(low_s + (high_s - low_s) * np.arange(1, divisions) / divisions)
    inner_s = np.clip(inner_s, low_s, high_s)

    good_inner = yield from good_at(inner_s.ravel())
    good_inner = good_inner.reshape(inner_s.shape)
    # The ends are known already, and computing them again could round differently.
    good_inner = np.where(inner_s == low_s, good_low, good_inner)
    good_inner = np.where(inner_s == high_s, good_high, good_inner)

    times_s = np.hstack([low_s, inner_s, high_s])
    good_at_times = np.hstack([good_low, good_inner, good_high])
    rows, columns = np.nonzero(good_at_times[:, 1:] != good_at_times[:, :-1])
    pairs = rows[:, None], np.column_stack([columns, columns + 1])
    return times_s[pairs], good_at_times[pairs]
