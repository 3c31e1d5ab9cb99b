"""What the Plan, Compare and World views share: their span of time and their limits."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import ClassVar

from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.timescales import HOUR_S
from skydop_engine.orbits.age import hard_limits_s
from skydop_engine.planning.comparison import LEAST_VISIT_MINUTES, Terms
from skydop_engine.planning.span import Span
from skydop_engine.sky.scene import Scene
from skydop_tui.inputs.places import find_places
from skydop_tui.inputs.plan import (
    MAP_STEP_S,
    PLAN_STEP_S,
    USUAL_TRAVEL_MINUTES,
    USUAL_VISIT_MINUTES,
    PlanRequest,
)
from skydop_tui.inputs.working_hours import parse_working_hours
from skydop_tui.kit.screens.dialogs import Form, open_dialog
from skydop_tui.kit.screens.host import Host
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.notation.numbers import parse_number, parse_whole, plain_marks
from skydop_tui.notation.text import counted

_MAX_HOURS = 24 * 31
_LARGE_SKY = 1000  # More satellites than this are planned in longer steps, and the view says so.
_working = lru_cache(maxsize=2)(PlanRequest.working)  # Daylight is too slow for every frame.


@dataclass
class Planner:
    """The settings of the Plan, Compare and World views, kept while other views are open."""

    request: PlanRequest = field(default_factory=PlanRequest)
    typed_others: str = ""
    start_s: float = -math.inf
    cursor_s: float = 0.0
    travel_minutes: float = USUAL_TRAVEL_MINUTES

    @property
    def visit_minutes(self) -> float:
        """A visit lasts the minutes that a plan needs, if it needs any."""
        return max(self.request.min_minutes or USUAL_VISIT_MINUTES, LEAST_VISIT_MINUTES)


class PlanningScreen(LiveScreen):
    """A view of a span of time that stays put while the clock runs."""

    FOR_VISITS: ClassVar[bool] = False
    """Whether the limits are those of visits to several sites in turn."""

    def __init__(self, host: Host) -> None:
        if not host.session.scene.orbits.satellites:
            key = host.session.keymap.shown("orbits")
            raise SkydopError(f"that view needs orbits; {key} chooses them")
        super().__init__(host)
        self.planner, self._jumps = self.session.state(Planner), self.session.timekeeper.jumps
        self.cover_present()

    @property
    def step_s(self) -> float:
        return MAP_STEP_S if len(self.session.scene.orbits.satellites) > _LARGE_SKY else PLAN_STEP_S

    def cover_present(self) -> None:
        """Start the span at the session's time, unless that lies within it already."""
        planner, time_s = self.planner, self.session.time_s
        if not 0 <= time_s - planner.start_s < planner.request.hours * HOUR_S:
            self._start_at(time_s)

    def _start_at(self, time_s: float) -> None:
        """Start on a whole minute, or exactly at a time that the user typed within that minute."""
        start_s, typed_s = (
            self.session.calendar.minute_start_s(time_s),
            self.session.timekeeper.typed_time_s,
        )
        if typed_s is not None and start_s <= typed_s <= time_s:
            start_s = typed_s
        self.planner.start_s = self.planner.cursor_s = start_s

    def span(self, step_s: float) -> Span:
        """The span asked for, cut to fit precise orbits. A jump in time starts it afresh."""
        if self._jumps != self.session.timekeeper.jumps:
            self._jumps = self.session.timekeeper.jumps
            self._start_at(self.session.clock.anchor_s)
        span = self.planner.request.span(self.planner.start_s, step_s, self.session.calendar)
        if limits_s := hard_limits_s(self.session.scene.orbits, span.start_s):
            first_s, last_s = limits_s
            length_s = min(span.length_s, math.floor(last_s - first_s))
            start_s = min(max(span.start_s, math.ceil(first_s)), math.floor(last_s - length_s))
            return Span(start_s, length_s, step_s)
        return span

    def working_span(self, step_s: float, scenes: Sequence[Scene]) -> tuple[Span, PlanRequest, str]:
        """The span within the daily hours, and its request.

        If the sky or the span has no such hours, they are left out of both, and the text says why.
        """
        request, span = self.planner.request, self.span(step_s)
        observers = tuple(scene.observer for scene in scenes)
        try:
            return _working(request, span, self.session.calendar, observers), request, ""
        except SkydopError as error:
            advice = f"All hours are planned; {self.session.keymap.shown('limits')} changes that"
            return span, replace(request, daily=None), f"{advice}: {error}."

    async def do_limits(self) -> None:
        planner, request, session = self.planner, self.planner.request, self.session
        own = {"Minutes needed": f"{request.min_minutes:g}", "Also at": planner.typed_others}
        use_of_form = (
            "The world map uses the first two. For a baseline, name its other sites under "
            "'Also at', as in A+B."
        )
        if self.FOR_VISITS:
            own = {
                "Minutes at each": f"{planner.visit_minutes:g}",
                "Minutes of travel": f"{planner.travel_minutes:g}",
            }
            use_of_form = f"{session.keymap.shown('go_to_time')} in the view sets its start."
        values = {
            "Span": f"{request.hours:g} h"
            if request.days is None
            else counted(request.days, "day"),
            "Highest PDOP": f"{request.max_pdop:g}",
            "Fewest satellites": f"{request.min_satellites}",
            **own,
            "Daily hours": str(request.daily or ""),
        }

        def interpret(typed: dict[str, str]) -> tuple[PlanRequest, str, float]:
            length, max_pdop, fewest, minutes, _, daily = typed.values()
            others, travel = typed.get("Also at", planner.typed_others), planner.travel_minutes
            hours, days = _parse_length(length)
            chosen = PlanRequest(
                hours,
                parse_number(max_pdop, "the highest PDOP"),
                parse_whole(fewest.strip() or "0", "the fewest satellites"),
                parse_number(minutes.strip() or "0", "the minutes"),
                request.others if self.FOR_VISITS else tuple(find_places(others)),
                days,
                parse_working_hours(daily) if daily.strip() else None,
            )
            span = chosen.span(planner.start_s, HOUR_S, session.calendar)
            chosen.working(span, session.calendar, [session.scene.observer])
            if self.FOR_VISITS:
                travel = parse_number(typed["Minutes of travel"].strip() or "0", "the travel time")
                Terms(chosen.limits, 60 * travel)
                if minutes == own["Minutes at each"]:  # The Plan view may still need no minutes.
                    chosen = replace(chosen, min_minutes=request.min_minutes)
            return chosen, others, travel

        def use(chosen: tuple[PlanRequest, str, float]) -> None:
            planner.request, planner.typed_others, planner.travel_minutes = chosen

        explanation = f"The span is in hours, or as in '3 days'. {use_of_form}"
        if not session.calendar.simulated:
            explanation += f" Hours are in {session.zone.tzinfo}; "
            explanation += f"{session.keymap.shown('zone')} in the "
            explanation += "view changes that."
        form = Form("Span and limits", explanation, values, interpret)
        form.fields["Daily hours"].placeholder = "08:00-17:00 or daylight"
        await open_dialog(self, form, use)


def _parse_length(text: str) -> tuple[float, int | None]:
    """The hours of a typed span, and its days if it was given in days."""
    if match := re.fullmatch(r"(.*?) ?d(ays?)?", plain_marks(text)):
        days = parse_whole(match[1], "the days")
        require_between("the days", days, 1, _MAX_HOURS // 24)
        return 24.0 * days, days
    hours = parse_number(re.sub(r"h(ours?)?$", "", plain_marks(text)), "the hours")
    require_between("the hours", hours, 0.1, _MAX_HOURS)
    return hours, None
