"""The rules that make a plan or a map, for flags and keys alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from skydop_engine.accuracy.dop import USABLE_PDOP
from skydop_engine.errors import require_between
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import HOUR_S
from skydop_engine.planning.span import Span
from skydop_engine.planning.windows import Limits
from skydop_engine.sky.scene import Scene
from skydop_tui.inputs.masks import MaskChanges, MaskRequest
from skydop_tui.inputs.places import Place, find_place
from skydop_tui.inputs.scene import SceneRequest, Setup, scene_at
from skydop_tui.inputs.working_hours import WorkingHours
from skydop_tui.notation.text import Remark
from skydop_tui.notation.times import Calendar

USUAL_HOURS = 24.0
USUAL_VISIT_MINUTES, USUAL_TRAVEL_MINUTES = 30.0, 15.0
_MOST_DAYS = 1000
PLAN_STEP_S, MAP_STEP_S = 30.0, 300.0


@dataclass(frozen=True)
class PlanRequest:
    """What is to be planned, in the units that people type. `others` are further sites.

    `days`, if given, replaces `hours`. It goes by the clock, which may change on the way.
    """

    hours: float = USUAL_HOURS
    max_pdop: float = USABLE_PDOP
    min_satellites: int = 0
    min_minutes: float = 0.0
    others: tuple[Place, ...] = ()
    days: int | None = None
    daily: WorkingHours | None = None
    limits: Limits = field(init=False)

    def __post_init__(self) -> None:
        if self.days is not None:
            require_between("the number of days", self.days, 1, _MOST_DAYS)
            object.__setattr__(self, "hours", 24.0 * self.days)
        if self.daily is not None:
            require_between("a span with daily hours", self.hours, 0, 24 * _MOST_DAYS, " hours")
        limits = Limits(self.max_pdop, self.min_satellites, 60 * self.min_minutes)
        object.__setattr__(self, "limits", limits)

    def span(self, start_s: float, step_s: float, calendar: Calendar) -> Span:
        """All the time asked for, whatever the daily hours."""
        if self.days is None:
            return Span(start_s, self.hours * HOUR_S, step_s)
        end_s = calendar.on_day_s(start_s, self.days, None)
        return Span(start_s, round(end_s - math.floor(start_s)), step_s)

    def working(self, span: Span, calendar: Calendar, observers: Sequence[Observer]) -> Span:
        """A span cut down to the daily hours. It runs from the first of them to the last."""
        if self.daily is None:
            return span
        periods_s = self.daily.periods_s(calendar, span.start_s, span.end_s, observers)
        first_s, last_s = periods_s[0][0], periods_s[-1][1]
        return Span(first_s, last_s - first_s, span.step_s, tuple(periods_s))

    def scenes(self, scene: Scene, changes: MaskChanges) -> tuple[Scene, ...]:
        """The first site's scene, then the others'. The user's mask changes apply to them all."""
        shared = changes.for_another_place()
        return scene, *(scene_at(scene, place, shared) for place in self.others)


class Survey(NamedTuple):
    """What the flags of a plan or a comparison ask for. `setup` is that of the first place."""

    setup: Setup
    places: tuple[Place, ...]
    scenes: tuple[Scene, ...]
    span: Span
    request: PlanRequest
    warnings: list[str]
    start_s: float
    """The start that was asked for, which may be before the daily hours."""


def resolve_survey(
    typed: SceneRequest, at: Sequence[str], request: PlanRequest, step_s: float
) -> Survey:
    """Resolve the flags at each of several places. Terrain and the compass are found for each."""
    others = [find_place(text) for text in at[1:]]
    unmasked = replace(typed, at=next(iter(at), None), **vars(MaskRequest()))
    setup = unmasked.resolve()
    calendar, places, scenes, told = setup.calendar, (setup.place, *others), [], []
    for place in places:
        changes, warnings = typed.changes_at(place, calendar, setup.time_s)
        scenes.append(scene_at(setup.scene, place, changes))
        told.append(warnings)
    start_s = calendar.minute_start_s(setup.time_s) if typed.time is None else setup.time_s
    whole = request.span(start_s, step_s, calendar)
    span = request.working(whole, calendar, [scene.observer for scene in scenes])
    setup = setup._replace(scene=scenes[0], time_s=span.start_s)
    warnings = setup.warnings_over(span.length_s) + _attributed(told, places)
    hours = request.daily is not None and request.daily.minutes is not None
    if hours and typed.tz is None and not calendar.simulated:
        warnings.append(Remark("the daily hours are in UTC; --tz site takes them as local"))
    return Survey(setup, places, tuple(scenes), span, request, warnings, start_s)


def _attributed(told: Sequence[list[str]], places: Sequence[Place]) -> list[str]:
    """The warnings of all the places: once if they agree, and else each after its place's name."""
    shared = [text for text in told[0] if all(text in texts for texts in told)]
    return shared + [
        type(text)(f"{place.label}: {text}")
        for place, texts in zip(places, told, strict=True)
        for text in texts
        if text not in shared
    ]
