"""What a comparison is asked: its sites, its span and its terms, for flags and keys alike."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.jobs import Job
from skydop_engine.orbits.age import hard_limits_s
from skydop_engine.planning.comparison import Comparison, Terms, compare
from skydop_engine.planning.impasse import Impasse, impasse
from skydop_engine.planning.span import Span
from skydop_engine.sky.scene import Scene
from skydop_tui.notation.times import Calendar
from skydop_tui.study.places import Place
from skydop_tui.study.plan import PlanRequest

_MORE_DAYS = (1, 7)


@dataclass(frozen=True)
class Question:
    """The sites in the order given, each with its scene. `start_s` is before any daily hours."""

    places: tuple[Place, ...]
    scenes: tuple[Scene, ...]
    start_s: float
    span: Span
    request: PlanRequest
    terms: Terms
    calendar: Calendar

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each site's label, with a number after it if an earlier one has the same."""
        labels, names = [place.label for place in self.places], list[str]()
        seen = Counter[str]()
        for label in labels:
            name = label
            while name in names or (name != label and name in labels):
                seen[label] += 1
                name = f"{label} ({seen[label] + 1})"
            names.append(name)
        return tuple(names)

    def compare(self) -> Job[Comparison]:
        return compare(self.scenes, self.span, self.terms)

    def explain(self, found: Comparison) -> Job[Impasse]:
        return impasse(found, self._longer_spans())

    def _longer_spans(self) -> Iterator[Span]:
        """Spans that go on for a day more, and for a week, as far as the orbits reach."""
        limits_s = hard_limits_s(self.scenes[0].orbits, self.span.start_s)
        last_s = math.floor(limits_s[1] if limits_s else self.calendar.limits_s[1])
        observers, tried_s = [scene.observer for scene in self.scenes], self.span.end_s
        for days in _MORE_DAYS:
            end_s = min(self.span.end_s + days * DAY_S, last_s)
            if end_s < tried_s + 60:
                return
            try:
                span = Span(self.start_s, end_s - self.start_s, self.span.step_s)
                yield self.request.working(span, self.calendar, observers)
            except SkydopError:  # It has too many epochs.
                return
            tried_s = end_s

    def reaching(self, time_s: float) -> PlanRequest:
        """The request with the fewest whole hours or days that take it to a later time."""
        if self.request.days is None and self.request.daily is None:
            hours = math.ceil((time_s - self.start_s) / HOUR_S)
            return replace(self.request, hours=hours)
        days = max(int((time_s - self.start_s) // DAY_S), 1)
        while self.calendar.on_day_s(self.start_s, days, None) < time_s:
            days += 1
        return replace(self.request, days=days)
