"""`Campaign`: the sites to visit, the span and the terms, from flags and keys alike."""

import math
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

_MOST_EXTRA_DAYS = 7
_LONGEST_IN_HOURS_S = 2 * DAY_S  # A longer span is offered in days.


@dataclass(frozen=True)
class Campaign:
    """What is to be compared. The places are in the order given, each with its scene."""

    places: tuple[Place, ...]
    scenes: tuple[Scene, ...]
    start_s: float
    """The start that was asked for. The span begins later if the daily hours do."""
    span: Span
    request: PlanRequest
    terms: Terms
    calendar: Calendar

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each site's label, with a number after it if an earlier one has the same."""
        labels = [place.label for place in self.places]
        names: list[str] = []
        for label in labels:
            if label not in names:
                names.append(label)
                continue
            number = 2
            while f"{label} ({number})" in names + labels:
                number += 1
            names.append(f"{label} ({number})")
        return tuple(names)

    def compare(self) -> Job[SiteComparison]:
        """Plan each site, and schedule the visits."""
        return compare_job(self.scenes, self.span, self.terms)

    def explain(self, found: SiteComparison) -> Job[Impasse]:
        """Find why no schedule fits, and what would let one."""
        return impasse(found, self._longer_spans())

    def _longer_spans(self) -> Iterator[Span]:
        """Spans that are each a day longer, for up to a week and as far as the orbits reach."""
        observers = [scene.observer for scene in self.scenes]
        for end_s in self._later_ends_s():
            if end_s <= self.span.end_s:
                return
            try:
                whole_span = Span(self.start_s, end_s - self.start_s, self.span.step_s)
                span = self.request.working(whole_span, self.calendar, observers)
            except SkydopError:  # It has too many epochs.
                return
            yield span

    def _later_ends_s(self) -> Iterator[float]:
        orbit_limits_s = hard_limits_s(self.scenes[0].orbits, self.span.start_s)
        _, limit_s = orbit_limits_s or self.calendar.limits_s
        last_s = math.floor(limit_s)
        asked_end_s = self.request.span(self.start_s, HOUR_S, self.calendar).end_s
        for days in range(1, _MOST_EXTRA_DAYS + 1):
            end_s = self.calendar.on_day_s(asked_end_s, days_later=days, minutes=None)
            if end_s > last_s:
                # A span is offered in whole hours or days, which must end within the orbits too.
                unit_s = DAY_S if self._counts_in_days(last_s) else HOUR_S
                whole_units = (last_s - self.start_s) // unit_s
                yield self.start_s + whole_units * unit_s
                return
            yield end_s

    def _counts_in_days(self, end_s: float) -> bool:
        """Whether a span up to some time is best given in days."""
        asked_by_day = self.request.days is not None or self.request.daily is not None
        return asked_by_day or end_s - self.start_s > _LONGEST_IN_HOURS_S

    def request_reaching(self, time_s: float) -> PlanRequest:
        """The request with the fewest whole hours or days that take it to a later time."""
        length_s = time_s - self.start_s
        if not self._counts_in_days(time_s):
            return replace(self.request, hours=math.ceil(length_s / HOUR_S))
        days = max(int(length_s // DAY_S), 1)
        while self.calendar.on_day_s(self.start_s, days_later=days, minutes=None) < time_s:
            days += 1
        return replace(self.request, days=days)
