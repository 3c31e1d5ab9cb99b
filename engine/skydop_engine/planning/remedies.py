"""Which limits to relax, and how far, for a plan that has no window."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.jobs import Job, part
from skydop_engine.planning.plan import Plan, plan_job
from skydop_engine.planning.span import Period, Span
from skydop_engine.planning.windows import Limits, least_peak

MOST_TRIES = 6
"""How many values of one limit are tried by planning again."""

USELESS_PDOP = 100.0
"""No limit this high is suggested."""


def remedies(failed: Plan) -> Job[list[Limits]]:
    """Limits under which a plan would have a window; none if it has one already.

    Each differs from the plan's own in one way. If no such change is enough, there is at most one
    remedy, with several changes. The epochs suggest a remedy, and planning again confirms it,
    since a brief peak can lie between two epochs.
    """
    if failed.windows:
        return []
    limits = failed.limits

    found = yield from part(_higher_pdop(failed, limits), 0, 0.25)
    found += yield from part(_fewer_satellites(failed), 0.25, 0.5)
    found += _shorter_window(failed)
    if not found and limits.min_satellites:
        any_satellites = replace(limits, min_satellites=0)
        found = yield from part(_higher_pdop(failed, any_satellites), 0.5, 0.75)
    if not found:
        found = yield from part(_all_relaxed(failed), 0.75, 1)
    return found


def round_pdops(least: float) -> Iterator[float]:
    """Round limits from a PDOP upwards, ever further apart: tenths below 10, then whole numbers."""
    pdop = least
    for attempt in range(MOST_TRIES):
        scale = 10 if pdop < 10 else 1
        pdop = math.ceil(round(pdop * scale, 6)) / scale
        yield pdop
        pdop += 2**attempt / scale


def _higher_pdop(failed: Plan, limits: Limits) -> Job[list[Limits]]:
    """The given limits with a PDOP that is high enough, as a list of one or none."""
    pdops = np.nan_to_num(failed.epochs.pdop, nan=np.inf)
    enough = failed.epochs.satellites >= limits.min_satellites
    peak, period_s = _least_peak(failed, np.where(enough, pdops, np.inf))
    if peak >= USELESS_PDOP:
        return []

    trials = [replace(limits, max_pdop=pdop) for pdop in round_pdops(max(peak, limits.max_pdop))]
    return (yield from _first_with_window(failed, period_s, trials))


def _fewer_satellites(failed: Plan) -> Job[list[Limits]]:
    """The plan's limits with few enough satellites, as a list of one or none."""
    limits = failed.limits
    # With counts negated, the lowest peak is that of the stretch that keeps most satellites.
    negated = np.where(
        failed.epochs.pdop <= limits.max_pdop, -1.0 * failed.epochs.satellites, np.inf
    )
    peak, period_s = _least_peak(failed, negated)
    most = min(int(-peak), limits.min_satellites - 1) if math.isfinite(peak) else 0

    counts = range(most, 0, -1)[:MOST_TRIES]
    trials = [replace(limits, min_satellites=count) for count in counts]
    return (yield from _first_with_window(failed, period_s, trials))


def _shorter_window(failed: Plan) -> list[Limits]:
    """The plan's limits with the whole minutes of its longest good period; none if under one."""
    if failed.longest_period_s is None:
        return []
    start_s, end_s = failed.longest_period_s
    minutes = min(end_s - start_s, failed.limits.min_duration_s) // 60
    return [replace(failed.limits, min_duration_s=60 * minutes)] if minutes else []


def _all_relaxed(failed: Plan) -> Job[list[Limits]]:
    """The median PDOP, any number of satellites, and as long a window as those give."""
    useful_pdops = failed.epochs.pdop[failed.epochs.pdop < USELESS_PDOP]
    if not len(useful_pdops):
        return []

    typical_pdop = next(round_pdops(float(np.median(useful_pdops))))
    max_pdop = max(typical_pdop, failed.limits.max_pdop)
    relaxed = replace(failed.limits, max_pdop=max_pdop, min_satellites=0)
    replanned = yield from plan_job(failed.scenes, failed.span, relaxed)
    return _shorter_window(replanned)


def _least_peak(failed: Plan, values: FloatArray) -> tuple[float, Period]:
    """The lowest peak in any stretch of the length asked for, and a period round that stretch."""
    span = failed.span
    length_s = failed.limits.min_duration_s
    steps = max(span.steps_in(length_s), 1)
    margin_s = 2 * span.step_s

    candidates = [(math.inf, span.periods_s[0])]
    for start_s, end_s in span.periods_s:
        if end_s - start_s < length_s:
            continue
        epochs = span.within(start_s, end_s)
        first = epochs.start + least_peak(values[epochs], steps)
        first_s = span.time_s(first)
        around_s = max(first_s - margin_s, start_s), min(first_s + length_s + margin_s, end_s)
        candidates.append((float(values[first : first + steps].max()), around_s))
    return min(candidates)


def _first_with_window(
    failed: Plan, period_s: Period, trials: Iterable[Limits]
) -> Job[list[Limits]]:
    """The first of some limits that give a window in a period, as a list of one or none.

    If those drop the plan's limit on satellites, as much of it is put back as a window meets.
    """
    start_s, end_s = period_s
    span = Span(start_s, end_s - start_s, failed.span.step_s)
    asked_satellites = failed.limits.min_satellites
    for limits in trials:
        replanned = yield from plan_job(failed.scenes, span, limits)
        if not replanned.windows:
            continue
        if asked_satellites and not limits.min_satellites:
            most = max(window.fewest_satellites for window in replanned.windows)
            return [replace(limits, min_satellites=min(most, asked_satellites))]
        return [limits]
    return []
