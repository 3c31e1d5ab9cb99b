"""Sites side by side: each planned alone, ranked, and visited in the order that finishes first."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from skydop_engine.errors import require_between
from skydop_engine.jobs import Job, part
from skydop_engine.planning.costs import Costs, sky_costs
from skydop_engine.planning.openings import Openings
from skydop_engine.planning.plan import Plan, plan
from skydop_engine.planning.schedule import best_order
from skydop_engine.planning.span import Period, Span
from skydop_engine.planning.windows import Limits, Window
from skydop_engine.sky.scene import Scene

LEAST_VISIT_MINUTES, _MOST_MINUTES = 0.1, 1e8


@dataclass(frozen=True)
class Terms:
    """What visits must keep to. Each lasts as long as the limits' shortest window."""

    limits: Limits
    travel_s: float

    def __post_init__(self) -> None:
        require_between(
            "a visit", self.visit_s / 60, LEAST_VISIT_MINUTES, _MOST_MINUTES, " minutes"
        )
        require_between("the travel time", self.travel_s / 60, 0, _MOST_MINUTES, " minutes")
        # Windows are known to the second, and whole seconds add up without rounding.
        visit_s = float(math.ceil(round(self.visit_s, 6)))
        object.__setattr__(self, "limits", replace(self.limits, min_duration_s=visit_s))
        object.__setattr__(self, "travel_s", float(math.ceil(round(self.travel_s, 6))))

    @property
    def visit_s(self) -> float:
        return self.limits.min_duration_s

    def openings(self, windows_s: Sequence[Sequence[Period]]) -> Openings:
        return Openings.of(windows_s, self.visit_s, self.travel_s)


class Visit(NamedTuple):
    """A site's index, and the time spent there."""

    site: int
    stay: Window


@dataclass(frozen=True, eq=False)
class SiteComparison:
    """Each site's plan and costs, in the order given, and the schedule.

    The plans keep windows of any length. `visits` is empty if no order was found. If `certain`,
    no order finishes earlier; or, without visits, none fits.
    """

    plans: tuple[Plan, ...]
    costs: tuple[Costs, ...]
    terms: Terms
    visits: tuple[Visit, ...]
    certain: bool

    @property
    def span(self) -> Span:
        return self.plans[0].span

    @property
    def ranking(self) -> list[int]:
        """The sites by their open sky, and in a tie by their median PDOP."""
        return sorted(
            range(len(self.plans)),
            key=lambda site: (-self.costs[site].open_share, self.plans[site].summary.median_pdop),
        )

    def usable_s(self, site: int) -> list[Period]:
        """A site's windows that are long enough for a visit."""
        return [(a, b) for a, b in windows_s(self.plans[site]) if b - a >= self.terms.visit_s]

    def visits_in(self, order: Sequence[int]) -> tuple[Visit, ...]:
        """The visits of an order that fits, each as early as it can be."""
        starts_s = self.terms.openings([*map(windows_s, self.plans)]).starts_s(order)
        stays_s = ((start_s, start_s + self.terms.visit_s) for start_s in starts_s)
        return tuple(map(self._visit, order, stays_s))

    def _visit(self, site: int, stay_s: Period) -> Visit:
        return Visit(site, self.plans[site].stretches([stay_s])[0])

    def on_minutes(
        self, visits: Sequence[Visit], next_minute_s: Callable[[float], float]
    ) -> tuple[Visit, ...]:
        """The visits put off to whole minutes, each within its window and no shorter.

        A time keeps its seconds where the next minute would push it, or a later visit, out of its
        window. `next_minute_s` gives the first whole minute at or after a time.
        """
        visit_s, travel_s = self.terms.visit_s, self.terms.travel_s
        last_ends_s = [math.inf]
        for site, stay in reversed(visits):
            closes_s = next(end_s for _, end_s in self.usable_s(site) if end_s >= stay.end_s)
            last_ends_s.insert(0, min(closes_s, last_ends_s[0] - visit_s - travel_s))

        def rounded_s(time_s: float, latest_s: float) -> float:
            return minute_s if (minute_s := next_minute_s(time_s)) <= latest_s else time_s

        moved, ready_s = [], -math.inf
        for (site, stay), last_end_s in zip(visits, last_ends_s, strict=False):
            start_s = rounded_s(max(stay.start_s, ready_s), last_end_s - visit_s)
            end_s = rounded_s(start_s + visit_s, last_end_s)
            moved.append(self._visit(site, (start_s, end_s)))
            ready_s = end_s + travel_s
        return tuple(moved)


def windows_s(whole: Plan) -> list[Period]:
    return [(window.start_s, window.end_s) for window in whole.windows]


def site_plan(scene: Scene, span: Span, limits: Limits) -> Job[Plan]:
    """One site's plan, with its windows of any length."""
    return plan([scene], span, replace(limits, min_duration_s=0))


def compare(scenes: Sequence[Scene], span: Span, terms: Terms) -> Job[SiteComparison]:
    """Plan one or more sites, each with its own mask, and schedule a visit to each."""
    plans, costs, share = [], [], 0.9 / len(scenes)
    for done, scene in enumerate(scenes):
        begun, planned, costed = (share * (done + stage) for stage in (0, 0.6, 1))
        plans.append((yield from part(site_plan(scene, span, terms.limits), begun, planned)))
        costs.append((yield from part(sky_costs([scene], span), planned, costed)))
    order = yield from part(best_order(terms.openings([*map(windows_s, plans)])), 0.9, 1)
    found = SiteComparison(tuple(plans), tuple(costs), terms, (), order.certain)
    return replace(found, visits=found.visits_in(order.sites))
