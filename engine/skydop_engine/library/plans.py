"""`plan` and `compare`: when the geometry is good enough, and in which order to visit sites."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from numbers import Integral

from skydop_engine.accuracy.dop import USABLE_PDOP, DopSeries
from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError, require_numbers, require_pairs, require_type
from skydop_engine.geodesy.timescales import HOUR_S, require_scene_time
from skydop_engine.jobs import finished
from skydop_engine.planning.comparison import (
    USUAL_TRAVEL_MINUTES,
    USUAL_VISIT_MINUTES,
    Terms,
    Visit,
    compare_job,
    require_visit,
)
from skydop_engine.planning.plan import Plan, plan_job
from skydop_engine.planning.span import USUAL_HOURS, USUAL_STEP_S, Period, Span, clipped_and_joined
from skydop_engine.planning.windows import Limits, Window
from skydop_engine.sky.scene import Scene


@dataclass(frozen=True, eq=False)
class PlanResult:
    """The windows of a span, its best stretch, and the DOP at its epochs, in arrays of shape (T,).

    `best` is None if no window is long enough for it.
    """

    windows: tuple[Window, ...]
    best: Window | None
    times_s: FloatArray = field(repr=False)
    dop: DopSeries = field(repr=False)


@dataclass(frozen=True, eq=False)
class Schedule:
    """The order of visits that ends first, and how good each site is.

    A site is an index into the scenes, and so into `open_shares` and `plans`. `visits` is empty if
    no order was found. If `exact`, no order ends earlier; or, without visits, none fits.
    """

    visits: tuple[Visit, ...]
    exact: bool
    ranking: tuple[int, ...]
    open_shares: tuple[float, ...]
    plans: tuple[PlanResult, ...] = field(repr=False)


def plan(
    scenes: Scene | Iterable[Scene],
    start_s: float,
    *,
    hours: float = USUAL_HOURS,
    step_s: float = USUAL_STEP_S,
    working_s: Iterable[Period] | None = None,
    max_pdop: float = USABLE_PDOP,
    min_satellites: int = 0,
    min_minutes: float = 0.0,
) -> PlanResult:
    """The windows of good geometry over a span, as `skydop plan` finds them.

    With several scenes, only the satellites that all of them see are counted, and the DOP is that
    of the worst site. `working_s` are the (start, end) periods of the span that are to be planned.
    """
    span = _span(start_s, hours, step_s, working_s)
    require_numbers(min_minutes=min_minutes)
    limits = _limits(max_pdop, min_satellites, min_minutes)
    return _result(finished(plan_job(_sites(scenes, span.start_s), span, limits)))


def compare(
    scenes: Scene | Iterable[Scene],
    start_s: float,
    *,
    hours: float = USUAL_HOURS,
    step_s: float = USUAL_STEP_S,
    working_s: Iterable[Period] | None = None,
    max_pdop: float = USABLE_PDOP,
    min_satellites: int = 0,
    visit_minutes: float = USUAL_VISIT_MINUTES,
    travel_minutes: float = USUAL_TRAVEL_MINUTES,
) -> Schedule:
    """Plan each site alone, rank them and schedule a visit to each, as `skydop compare` does."""
    span = _span(start_s, hours, step_s, working_s)
    require_numbers(visit_minutes=visit_minutes, travel_minutes=travel_minutes)
    require_visit(visit_minutes)
    limits = _limits(max_pdop, min_satellites, visit_minutes)
    terms = Terms(limits, travel_s=60 * float(travel_minutes))

    found = finished(compare_job(_sites(scenes, span.start_s), span, terms))
    return Schedule(
        visits=found.visits,
        exact=found.certain,
        ranking=tuple(found.ranking),
        open_shares=tuple(costs.open_share for costs in found.costs),
        plans=tuple(_result(found.usable_plan(site)) for site in range(len(found.plans))),
    )


def _sites(scenes: Scene | Iterable[Scene], start_s: float) -> list[Scene]:
    """The scenes as the jobs need them: with the same satellites, listed as at the start."""
    require_type("scenes", scenes, Scene | Iterable, "a Scene or several")
    given = [scenes] if isinstance(scenes, Scene) else list(scenes)
    if not given:
        raise SkydopError("scenes must hold at least one Scene")
    for scene in given:
        require_type("each of scenes", scene, Scene, "a Scene")

    first = given[0]
    if any(replace(scene, observer=first.observer, mask=first.mask) != first for scene in given):
        raise SkydopError(
            "scenes must differ only in observer and mask; read the orbits once, and give "
            "every scene those and the same model"
        )
    listed = first.listed_for(start_s)
    return [replace(listed, observer=scene.observer, mask=scene.mask) for scene in given]


def _span(start_s: float, hours: float, step_s: float, working_s: Iterable[Period] | None) -> Span:
    require_scene_time("start_s", start_s)
    require_numbers(hours=hours, step_s=step_s)
    whole = Span(float(start_s), float(hours) * HOUR_S, float(step_s))
    if working_s is None:
        return whole

    periods_s = clipped_and_joined(_periods_s(working_s), whole.start_s, whole.end_s)
    if not periods_s:
        raise SkydopError("working_s must cover some of the span; check start_s and hours")
    return whole.cut_to(periods_s)


def _periods_s(working_s: Iterable[Period]) -> list[Period]:
    require_type("working_s", working_s, Iterable, "pairs of numbers")
    given_s = list(working_s)
    require_pairs("working_s", given_s, quantity="time")
    periods_s = [(float(start_s), float(end_s)) for start_s, end_s in given_s]
    for start_s, end_s in periods_s:
        if not start_s < end_s:
            raise SkydopError(
                f"each of working_s must start before it ends, not ({start_s:.12g}, {end_s:.12g})"
            )
    return sorted(periods_s)


def _limits(max_pdop: float, min_satellites: int, min_minutes: float) -> Limits:
    require_numbers(max_pdop=max_pdop)
    require_type("min_satellites", min_satellites, Integral, "a whole number")
    return Limits(float(max_pdop), int(min_satellites), 60 * float(min_minutes))


def _result(planned: Plan) -> PlanResult:
    every_epoch = slice(None)
    times_s = planned.span.times_s(every_epoch)
    dop = planned.epochs.series(every_epoch)
    for array in (times_s, *(getattr(dop, one.name) for one in fields(dop))):
        array.flags.writeable = False
    return PlanResult(tuple(planned.windows), planned.best, times_s, dop)
