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
from skydop_engine.planning.comparison import SiteComparison, Terms, compare_job
from skydop_engine.planning.impasse import Impasse, impasse
from skydop_engine.planning.span import Span
from skydop_engine.sky.scene import Scene
from skydop_tui.inputs.places import Place
from skydop_tui.inputs.plan import PlanRequest
from skydop_tui.notation.times import Calendar

_MOST_MORE_DAYS = 7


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

    def compare(self) -> Job[SiteComparison]:
        return compare_job(self.scenes, self.span, self.terms)

    def explain(self, found: SiteComparison) -> Job[Impasse]:
        return impasse(found, self._longer_spans())

    def _longer_spans(self) -> Iterator[Span]:
        """Spans that go on a day at a time for up to a week, as far as the orbits reach."""
        limits_s = hard_limits_s(self.scenes[0].orbits, self.span.start_s)
        last_s = math.floor(limits_s[1] if limits_s else self.calendar.limits_s[1])
        observers = [scene.observer for scene in self.scenes]
        asked_s = self.request.span(self.start_s, HOUR_S, self.calendar).end_s
        for days in range(1, _MOST_MORE_DAYS + 1):
            end_s = self.calendar.on_day_s(asked_s, days, None)
            if cut := end_s > last_s:  # The span that is offered must end within the orbits too.
                unit_s = DAY_S if self._by_days(last_s) else HOUR_S
                end_s = self.start_s + (last_s - self.start_s) // unit_s * unit_s
            if end_s <= self.span.end_s:
                return
            try:
                span = Span(self.start_s, end_s - self.start_s, self.span.step_s)
                yield self.request.working(span, self.calendar, observers)
            except SkydopError:  # It has too many epochs.
                return
            if cut:
                return

    def _by_days(self, end_s: float) -> bool:
        """Whether a span up to some time is best given in days."""
        by_day = self.request.days is not None or self.request.daily is not None
        return by_day or end_s - self.start_s > 2 * DAY_S

    def reaching(self, time_s: float) -> PlanRequest:
        """The request with the fewest whole hours or days that take it to a later time."""
        if not self._by_days(time_s):
            hours = math.ceil((time_s - self.start_s) / HOUR_S)
            return replace(self.request, hours=hours)
        days = max(int((time_s - self.start_s) // DAY_S), 1)
        while self.calendar.on_day_s(self.start_s, days, None) < time_s:
            days += 1
        return replace(self.request, days=days)
