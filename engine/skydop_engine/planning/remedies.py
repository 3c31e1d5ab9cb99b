"""Which limits to relax, and how far, for a plan that has no window."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.jobs import Job, part
from skydop_engine.planning.plan import Plan, plan
from skydop_engine.planning.span import Period, Span
from skydop_engine.planning.windows import Limits, least_peak

_TRIES = 6
USELESS_PDOP = 100.0


def remedies(whole: Plan) -> Job[list[Limits]]:
    """Limits under which a plan has a window: each that differs in one way, or else one in more.

    The epochs suggest each, and planning again confirms it, since a brief peak can lie between two.
    """
    limits = whole.limits
    if whole.windows:
        return []
    found = yield from part(_higher_pdop(whole, limits), 0, 0.25)
    found += yield from part(_fewer_satellites(whole), 0.25, 0.5)
    found += _shorter(whole)
    if not found and limits.min_satellites:
        found = yield from part(_higher_pdop(whole, replace(limits, min_satellites=0)), 0.5, 0.75)
    fixed = whole.epochs.pdop[whole.epochs.pdop < USELESS_PDOP]
    if not found and len(fixed):
        typical = next(round_pdops(float(np.median(fixed))))
        loose = Limits(max(typical, limits.max_pdop), 0, limits.min_duration_s)
        found = _shorter((yield from part(plan(whole.scenes, whole.span, loose), 0.75, 1)))
    return found


def _higher_pdop(whole: Plan, limits: Limits) -> Job[list[Limits]]:
    pdops = np.nan_to_num(whole.epochs.pdop, nan=np.inf)
    enough = whole.epochs.satellites >= limits.min_satellites
    peak, period_s = _least_peak(whole, np.where(enough, pdops, np.inf))
    if peak >= USELESS_PDOP:
        return []
    higher = (replace(limits, max_pdop=x) for x in round_pdops(max(peak, limits.max_pdop)))
    return (yield from _first_that_fits(whole, period_s, higher))


def _fewer_satellites(whole: Plan) -> Job[list[Limits]]:
    limits, epochs = whole.limits, whole.epochs
    lacks = np.where(epochs.pdop <= limits.max_pdop, -1.0 * epochs.satellites, np.inf)
    peak, period_s = _least_peak(whole, lacks)
    most = min(int(-peak), limits.min_satellites - 1) if math.isfinite(peak) else 0
    fewer = (replace(limits, min_satellites=n) for n in range(most, max(most - _TRIES, 0), -1))
    return (yield from _first_that_fits(whole, period_s, fewer))


def _shorter(whole: Plan) -> list[Limits]:
    start_s, end_s = whole.longest_period_s or (0, 0)
    minutes = min(end_s - start_s, whole.limits.min_duration_s) // 60
    return [replace(whole.limits, min_duration_s=60 * minutes)] if minutes else []


def round_pdops(least: float) -> Iterator[float]:
    """Rising limits from a PDOP on: in tenths below 10, and in whole numbers from there."""
    for attempt in range(_TRIES):
        scale = 10 if least < 10 else 1
        least = math.ceil(round(least * scale, 6)) / scale
        yield least
        least += 2**attempt / scale


def _least_peak(whole: Plan, values: FloatArray) -> tuple[float, Period]:
    """The lowest peak in any stretch of the length asked for, and a period round that stretch."""
    span, length_s = whole.span, whole.limits.min_duration_s
    needed = max(math.ceil(round(length_s / span.step_s, 6)), 1)
    peaks = [(math.inf, span.periods_s[0])]
    for start_s, end_s in span.periods_s:
        if end_s - start_s >= length_s:
            run = span.within(start_s, end_s)
            first = run.start + least_peak(values[run], needed)
            first_s, margin_s = span.time_s(first), 2 * span.step_s
            round_s = max(first_s - margin_s, start_s), min(first_s + length_s + margin_s, end_s)
            peaks.append((float(values[first : first + needed].max()), round_s))
    return min(peaks)


def _first_that_fits(whole: Plan, period_s: Period, trials: Iterable[Limits]) -> Job[list[Limits]]:
    """The first limits that give a window. If they count no satellites, they get what it has."""
    span = Span(period_s[0], period_s[1] - period_s[0], whole.span.step_s)
    for limits in trials:
        if windows := (yield from plan(whole.scenes, span, limits)).windows:
            if limits.min_satellites or not whole.limits.min_satellites:
                return [limits]
            most = max(window.fewest_satellites for window in windows)
            return [replace(limits, min_satellites=min(most, whole.limits.min_satellites))]
    return []
