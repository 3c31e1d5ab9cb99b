"""The rules that turn logs and flags into a tally, for `check` and `mask learn` alike."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from skydop_engine.accuracy.least_squares import Model
from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.timescales import HOUR_S, GpsSeconds, gps_from_utc, utc_from_gps
from skydop_engine.jobs import Job
from skydop_engine.masks.mask import Mask
from skydop_engine.orbits.age import age_at
from skydop_engine.orbits.combining import combine
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.receiver.checking.collector import ALWAYS_S, Collector, Tally
from skydop_engine.receiver.comparison import NoOrbits
from skydop_engine.receiver.dates import Rollover
from skydop_engine.receiver.report import Report
from skydop_engine.sky.scene import Scene
from skydop_tui.inputs.places import PRESETS, Place, find_place
from skydop_tui.inputs.receiver import receiver_place
from skydop_tui.inputs.scene import SceneRequest, Setup, require_real, zone_named
from skydop_tui.notation.ages import age_warnings, require_covered
from skydop_tui.notation.receivers import NO_POSITION, date_warnings, distance_warning
from skydop_tui.notation.selections import parse_selection
from skydop_tui.notation.text import counted
from skydop_tui.notation.times import Calendar
from skydop_tui.receivers.logs import Log
from skydop_tui.receivers.replay import Replay
from skydop_tui.receivers.sources import whole_logs
from skydop_tui.storage.orbits import load_orbits


class Tallied(NamedTuple):
    """A log's tally. The setup has its start, its warnings, and NoOrbits if none were given."""

    name: str
    setup: Setup
    tally: Tally


def tally_logs(
    files: Sequence[str], request: SceneRequest, hours: float | None, usual_cutoff_deg: float
) -> Job[Tallied]:
    """Read logs as one. The mask is that of a site given with --at, and never the home site's."""
    if hours is not None:
        require_between("--hours", hours, 0.001, 876_000)
    given = None if request.at is None else find_place(request.at)
    if given is not None and given.observer.geocentric:
        raise SkydopError("a receiver cannot be at the geocentre")
    log, first, orbits, warnings = _open(files, request, given)
    place = given or (receiver_place(first.observer) if first.observer else None)
    if place is None and orbits.satellites and not first.has_directions:
        raise SkydopError(f"{log.name} gives no position; give the antenna's with --at")
    place = place or Place(NO_POSITION, PRESETS["budapest"].observer)
    calendar = Calendar(False, zone_named(request.tz, place))
    period_s = _period_s(request.time, hours, calendar, first.gps_s)
    start_s = max(period_s[0], first.gps_s)
    saved = place.mask or Mask(usual_cutoff_deg)
    changes, of_mask = request.mask_changes(
        place.observer, saved, utc_from_gps(GpsSeconds(start_s))
    )
    selection = parse_selection(orbits, request.systems, request.only, request.exclude)
    scene = Scene(orbits, place.observer, Model.RECEIVER, changes.applied_to(saved), selection)

    observer = None if given is None else given.observer
    collector = Collector(orbits, observer, scene.mask, selection, period_s)
    warnings += of_mask + (yield from log.signals(collector.add))
    if not collector.epochs:
        covered = collector.offered_s
        if covered[0] > covered[1]:
            raise SkydopError(f"{log.name} has no whole list of satellites")
        raise SkydopError(f"{log.name} covers only {calendar.format_range(*covered)}")
    tally = collector.tally()
    if orbits.satellites:
        if not tally.compared_epochs:
            require_covered(orbits, start_s)
        warnings += age_warnings(age_at(orbits, start_s)) + _uncompared(tally, first)
    if far := given and distance_warning(scene, first):
        warnings.append(far)
    if given is None and tally.evidence.observer is not None:
        place = receiver_place(tally.evidence.observer)
    return Tallied(log.name, Setup(scene, start_s, calendar, place, warnings), tally)


def _open(
    files: Sequence[str], request: SceneRequest, given: Place | None
) -> tuple[Log, Report, Orbits, list[str]]:
    """The log, its first report, and the orbits for its date, by which that date may be mended."""
    now = datetime.now(UTC)
    near_gps_s = gps_from_utc(now)
    if request.time is not None:
        calendar = Calendar(False, zone_named(request.tz, given or PRESETS["budapest"]))
        near_gps_s = calendar.gps_s(calendar.parse(request.time, now))
    sources, warnings = load_orbits(request.orbits) if request.orbits else ([NoOrbits()], [])
    require_real(sources[0])
    log = whole_logs(files, near_gps_s)
    first = Replay(log).first
    if not request.orbits:
        return log, first, sources[0], date_warnings(first) * first.rolled_over
    first = Rollover(near_gps_s, combine(sources, first.gps_s)).mended(first)
    orbits = combine(sources, first.gps_s)
    return log.with_orbits(orbits), first, orbits, warnings + date_warnings(first) * first.dated


def _period_s(
    typed: str | None, hours: float | None, calendar: Calendar, first_s: float
) -> tuple[float, float]:
    """The stretch asked for. A time of day is on the log's first day, and +2h is from its start."""
    if typed is None:
        return ALWAYS_S if hours is None else (first_s, first_s + hours * HOUR_S)
    origin = utc_from_gps(GpsSeconds(first_s)) if typed.strip()[:1] == "+" else datetime.now(UTC)
    # A day's file that starts at midnight GPS time starts on the day before in UTC.
    start_s = calendar.parse(typed, origin, first_s + 60)
    return start_s, ALWAYS_S[1] if hours is None else start_s + hours * HOUR_S


def _uncompared(tally: Tally, first: Report) -> list[str]:
    """Why some epochs could not be compared with the orbits."""
    if tally.contradicted_epochs:
        epochs = counted(tally.contradicted_epochs, "epoch")
        return [f"the orbits do not fit what was tracked in {epochs}; check the place and the date"]
    if (left := tally.epochs - tally.compared_epochs) <= tally.epochs // 100:
        return []
    why = "the orbits do not cover them"
    if not first.dated:
        why = "the log gives no date"
    elif tally.evidence.observer is None:
        why = "the log gives no position; --at gives it"
    return [f"{counted(left, 'epoch')} could not be compared with the orbits: {why}"]
