"""The rules that take one sky from a receiver or its log, and that tie it to a place."""

import math
from dataclasses import replace

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import Job
from skydop_engine.receiver.checking.evidence import Evidence
from skydop_engine.receiver.dates import Rollover, Stretch, Timeline
from skydop_engine.receiver.nearness import same_site
from skydop_engine.receiver.report import Losses, Report
from skydop_tui.inputs.places import Place
from skydop_tui.inputs.scene import SceneRequest, Setup
from skydop_tui.notation.coordinates import format_coordinates
from skydop_tui.notation.durations import Precision, format_duration
from skydop_tui.notation.receivers import (
    date_warnings,
    distance_warning,
    format_distance,
    ubx_advice,
)
from skydop_tui.notation.text import counted
from skydop_tui.receivers.live import one_sky
from skydop_tui.receivers.logs import Log
from skydop_tui.receivers.pieces import LogKind, kind_of
from skydop_tui.receivers.sources import open_source

_NOTABLE_GAP_S = 90.0


def receiver_place(position: Observer) -> Place:
    return Place("Receiver", position)


def require_learned_at(evidence: Evidence, site: Observer, what: str, advice: str) -> None:
    """Refuse a horizon for a site unless the receiver stood there, or gave no position."""
    if evidence.observer is not None and not same_site(evidence.observer, site):
        here = evidence.observer
        where = f"{format_coordinates(here)}, {format_distance(here, site)} away"
        raise SkydopError(f"the receiver stood far from {what}, at {where}; {advice}")


def one_report(request: SceneRequest, setup: Setup) -> Job[tuple[Setup, Report, Losses]]:
    """Get a report, and move the setup to its place and time unless --at or --time is given."""
    time_given, warnings = request.time is not None, list(setup.warnings)
    near_gps_s, orbits = setup.calendar.gps_s(setup.time_s), setup.scene.orbits
    source = open_source(request.receiver or [""], request.baud, near_gps_s, orbits)
    if isinstance(source, Log):
        if source.is_rinex:
            setup, report, lost = yield from _from_observations(source, request, setup)
            losses = Losses()
        else:
            report, losses, wild = yield from _from_log(source, setup, time_given)
            lost = list(source.broken.values())
            if wild:
                lost.append(f"{source.name}: passed over {counted(wild, 'cycle')} with a wild date")
        warnings += lost
        time_s: float = report.gps_s
        if time_given and (gap_s := setup.time_s - time_s) > _NOTABLE_GAP_S:
            earlier = f"this one is {format_duration(gap_s, Precision.ROUGH)} earlier"
            warnings.append(f"{source.name} has no sky at the time asked for; {earlier}")
    else:
        report, losses = one_sky(source, Rollover(near_gps_s, orbits))
        time_s = setup.time_s if time_given else report.gps_s
        if not report.settled:
            warnings.append(f"{source.name} listed its satellites only once; some may be missing")
    warnings += date_warnings(report)
    setup = setup._replace(time_s=time_s, warnings=warnings)
    if request.at is None and report.observer is not None:
        scene = replace(setup.scene, observer=report.observer)
        setup = setup._replace(scene=scene, place=receiver_place(report.observer))
    elif request.at is None:
        warnings.append(f"the receiver gives no position, so {setup.place} is assumed")
    elif far := distance_warning(setup.scene, report):
        warnings.append(far)
    return setup, report, losses


def _from_observations(
    log: Log, request: SceneRequest, setup: Setup
) -> Job[tuple[Setup, Report, list[str]]]:
    from skydop_tui.inputs import observed

    calendar, asked_s = setup.calendar, None if request.time is None else setup.time_s
    log.observations().require_observations()
    observed.require_orbits(log.name, setup.scene.orbits)
    report, warnings = yield from observed.one_epoch(log, setup.scene.orbits, calendar, asked_s)
    scene = setup.scene.listed_for(report.gps_s)
    observed.require_covering(log.name, report, scene.orbits, calendar)
    report, far = observed.placed(log.name, report, None if request.at is None else scene.observer)
    if missing := observed.without_orbit(report, scene.orbits):
        warnings.append(f"tracked, but left out for want of an orbit: {' '.join(missing)}")
    return setup._replace(scene=scene), report, warnings + far


def _from_log(log: Log, setup: Setup, time_given: bool) -> Job[tuple[Report, Losses, int]]:
    """A log's last credible report, or the latest up to --time. A complete one is preferred.

    Also gives the count of reports whose dates were not credible.
    """
    until_s = setup.time_s + 0.999 if time_given else math.inf
    timeline, best = Timeline(), dict[Stretch, Report]()  # The stretch last added to comes last.
    is_ubx = kind_of(log.files[0]) is LogKind.UBX  # Its raw data has no directions.

    def take(report: Report) -> None:
        by_orbits = is_ubx and setup.scene.orbits.satellites and report.dated and report.satellites
        if report.has_directions or by_orbits:
            stretch = timeline.add(report)
            old = best.get(stretch)
            if report.gps_s <= until_s and (old is None or rank(report) >= rank(old)):
                best.pop(stretch, None)
                best[stretch] = report

    def rank(report: Report) -> tuple[bool, float]:
        return report.complete, report.gps_s if time_given else 0

    losses = yield from log.read_through(take)
    stretches = timeline.credible(setup.time_s if time_given else None)
    if not stretches:
        advice = f"; {ubx_advice(losses)}; --orbits can also give them" * is_ubx
        raise SkydopError(f"{log.name} lists satellites, but none with a direction{advice}")
    found = [report for stretch, report in reversed(best.items()) if stretch in stretches]
    span_s = stretches[0].first_s, max(stretch.last_s for stretch in stretches)
    if time_given and not (found and setup.time_s <= span_s[1] + 1):
        raise SkydopError(f"{log.name} covers only {setup.calendar.format_range(*span_s)}")
    report = max(found, key=lambda one: one.gps_s if time_given else one.complete)
    return report, losses, timeline.dated_reports - sum(s.reports for s in stretches if s.dated)
