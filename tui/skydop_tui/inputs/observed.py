"""The rules that give RINEX observations, which have no directions, a place and a sky."""

import math
from dataclasses import replace

import numpy as np

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.jobs import Job
from skydop_engine.orbits.age import age_at, hard_limits_s
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.receiver.formats.rinex.reports import report_of
from skydop_engine.receiver.nearness import same_site
from skydop_engine.receiver.report import Report
from skydop_engine.receiver.signals import Signals
from skydop_tui.notation.ages import format_epoch, format_times
from skydop_tui.notation.receivers import format_distance
from skydop_tui.notation.times import Calendar
from skydop_tui.receivers.logs import Log


def require_orbits(name: str, orbits: Orbits) -> None:
    if not orbits.satellites:
        raise SkydopError(
            f"{name} is RINEX, which gives no directions; "
            "add --orbits with the navigation or SP3 file of its day"
        )


def uncovered(name: str, report: Report, orbits: Orbits, calendar: Calendar) -> str | None:
    """Say so if orbits cannot give the directions of an epoch's satellites."""
    age, when = age_at(orbits, report.gps_s), calendar.format(report.gps_s)
    if age is not None and (age.uncovered or age.stale):
        own = format_times(age.span_s) if age.uncovered and age.span_s else format_epoch(age)
        return f"{orbits.name} is for {own}, and does not cover {name} at {when}"
    if report.satellites and len(without_orbit(report, orbits)) == len(report.satellites):
        return f"{orbits.name} has no orbit, by PRN, for any satellite in {name}"
    return None


def require_covering(name: str, report: Report, orbits: Orbits, calendar: Calendar) -> None:
    if trouble := uncovered(name, report, orbits, calendar):
        raise SkydopError(f"{trouble}; give --orbits the navigation or SP3 file of that day")


def without_orbit(report: Report, orbits: Orbits) -> list[str]:
    known = {satellite.id for satellite in orbits.satellites}
    return [entry.id for entry in report.satellites if entry.id not in known]


def placed(name: str, report: Report, given: Observer | None) -> tuple[Report, list[str]]:
    """An epoch without its header's position where --at overrules it, and a warning of that."""
    if report.observer is None and given is None:
        raise SkydopError(f"{name} has no position in its header; give it with --at")
    if report.observer is None or given is None or same_site(report.observer, given):
        return report, []
    apart = format_distance(report.observer, given)
    return replace(report, observer=None), [f"--at is {apart} from the position in {name}"]


def one_epoch(
    log: Log, orbits: Orbits, calendar: Calendar, asked_s: float | None
) -> Job[tuple[Report, list[str]]]:
    """The latest epoch up to a time or, with none asked for, the last that the orbits cover."""
    until_s = math.inf if asked_s is None else asked_s + 0.999
    covered_until_s = (hard_limits_s(orbits) or (0, math.inf))[1] if asked_s is None else math.inf
    best: dict[bool, Report] = {}
    span_s, steps_s = [math.inf, -math.inf], [1.0]

    def take(run: Signals) -> None:
        span_s[:] = min(span_s[0], run.gps_s.min()), max(span_s[1], run.gps_s.max())
        steps_s.append(float(np.median(np.diff(run.gps_s))) if len(run.gps_s) > 1 else 0)
        wanted = (run.gps_s <= until_s) & (np.isfinite(run.cn0_dbhz).any(axis=1))
        for covered in (False, True):
            times_s = np.where(wanted & ((run.gps_s <= covered_until_s) == covered), run.gps_s, 0)
            if times_s.max() > (best[covered].gps_s if covered in best else 0):
                best[covered] = report_of(run, int(times_s.argmax()))

    warnings = yield from log.signals(take)
    if asked_s is not None and not (best and asked_s <= span_s[1] + min(max(steps_s), 300)):
        first_s, last_s = map(GpsSeconds, span_s)
        raise SkydopError(f"{log.name} covers only {calendar.format_range(first_s, last_s)}")
    if not best:
        raise SkydopError(f"{log.name} has epochs, but tracks no satellite in any")
    return best[max(best)], warnings
