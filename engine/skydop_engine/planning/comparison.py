"""Sites side by side: each planned alone, ranked, and visited in the order that finishes first."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from skydop_engine.errors import require_between
from skydop_engine.jobs import Job, part
from skydop_engine.planning.costs import Costs, sky_costs
from skydop_engine.planning.openings import Openings
from skydop_engine.planning.plan import Plan, plan_job
from skydop_engine.planning.schedule import best_order
from skydop_engine.planning.span import Period, Span
from skydop_engine.planning.windows import Limits, Window
from skydop_engine.sky.scene import Scene

USUAL_VISIT_MINUTES = 30.0
USUAL_TRAVEL_MINUTES = 15.0
LEAST_VISIT_MINUTES = 0.1
_MOST_MINUTES = 1e8

# Shares of the work, for the progress bar.
_SITES_SHARE = 0.9
_PLAN_SHARE_OF_SITE = 0.6


@dataclass(frozen=True)
class Terms:
    """What visits must keep to. Each lasts as long as the limits' shortest window."""

    limits: Limits
    travel_s: float

    def __post_init__(self) -> None:
        require_visit(self.visit_s / 60)
        require_between("the travel time", self.travel_s / 60, 0, _MOST_MINUTES, " minutes")
        # Windows are known to the second, and whole seconds add up without rounding.
        limits = replace(self.limits, min_duration_s=_whole_seconds(self.visit_s))
        object.__setattr__(self, "limits", limits)
        object.__setattr__(self, "travel_s", _whole_seconds(self.travel_s))

    @property
    def visit_s(self) -> float:
        return self.limits.min_duration_s

    def openings(self, windows_s: Sequence[Sequence[Period]]) -> Openings:
        """When visits can start, given each site's windows."""
        return Openings.of(windows_s, self.visit_s, self.travel_s)


def require_visit(minutes: float) -> None:
    """Raise unless a visit can be this long."""
    require_between("a visit", minutes, LEAST_VISIT_MINUTES, _MOST_MINUTES, " minutes")


def _whole_seconds(duration_s: float) -> float:
    """A duration rounded up, unless it is over a whole second only by a rounding error."""
    return float(math.ceil(round(duration_s, 6)))


@dataclass(frozen=True)
class Visit:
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

    @property
    def site_windows_s(self) -> list[list[Period]]:
        """Each site's windows, of any length."""
        return [windows_s(one) for one in self.plans]

    def usable_plan(self, site: int) -> Plan:
        """A site's plan with only the windows that are long enough for a visit."""
        planned = self.plans[site]
        usable = [window for window in planned.windows if window.duration_s >= self.terms.visit_s]
        return replace(planned, limits=self.terms.limits, windows=usable)

    def usable_s(self, site: int) -> list[Period]:
        """The start and the end of each of those windows."""
        return windows_s(self.usable_plan(site))

    def visits_in(self, order: Sequence[int]) -> tuple[Visit, ...]:
        """The visits of an order that fits, each as early as it can be."""
        starts_s = self.terms.openings(self.site_windows_s).starts_s(order)
        return tuple(
            self._visit(site, start_s, start_s + self.terms.visit_s)
            for site, start_s in zip(order, starts_s, strict=True)
        )

    def _visit(self, site: int, start_s: float, end_s: float) -> Visit:
        (stay,) = self.plans[site].stretches([(start_s, end_s)])
        return Visit(site, stay)

    def on_minutes(
        self, visits: Sequence[Visit], next_minute_s: Callable[[float], float]
    ) -> tuple[Visit, ...]:
        """The visits put off to whole minutes, each within its window and no shorter.

        A time keeps its seconds where the next minute would push it, or a later visit, out of its
        window. `next_minute_s` gives the first whole minute at or after a time.
        """
        visit_s = self.terms.visit_s

        def rounded_s(time_s: float, latest_s: float) -> float:
            minute_s = next_minute_s(time_s)
            return minute_s if minute_s <= latest_s else time_s

        moved = []
        ready_s = -math.inf
        for visit, latest_end_s in zip(visits, self._latest_ends_s(visits), strict=True):
            start_s = rounded_s(max(visit.stay.start_s, ready_s), latest_end_s - visit_s)
            end_s = rounded_s(start_s + visit_s, latest_end_s)
            moved.append(self._visit(visit.site, start_s, end_s))
            ready_s = end_s + self.terms.travel_s
        return tuple(moved)

    def _latest_ends_s(self, visits: Sequence[Visit]) -> list[float]:
        """How late each visit can end, so that it and all later ones stay in their windows."""
        latest_ends_s = []
        latest_s = math.inf
        for visit in reversed(visits):
            usable_s = self.usable_s(visit.site)
            closes_s = next(end_s for _, end_s in usable_s if end_s >= visit.stay.end_s)
            latest_s = min(closes_s, latest_s - self.terms.visit_s - self.terms.travel_s)
            latest_ends_s.append(latest_s)
        return latest_ends_s[::-1]


def windows_s(planned: Plan) -> list[Period]:
    """The start and the end of each of a plan's windows."""
    return [(window.start_s, window.end_s) for window in planned.windows]


def site_plan(scene: Scene, span: Span, limits: Limits) -> Job[Plan]:
    """One site's plan, with its windows of any length."""
    return plan_job([scene], span, replace(limits, min_duration_s=0))


def compare_job(scenes: Sequence[Scene], span: Span, terms: Terms) -> Job[SiteComparison]:
    """Plan one or more sites, each with its own mask, and schedule a visit to each."""
    plans = []
    costs = []
    share = _SITES_SHARE / len(scenes)
    for done, scene in enumerate(scenes):
        halfway = share * (done + _PLAN_SHARE_OF_SITE)
        planned = yield from part(site_plan(scene, span, terms.limits), share * done, halfway)
        costed = yield from part(sky_costs([scene], span), halfway, share * (done + 1))
        plans.append(planned)
        costs.append(costed)

    openings = terms.openings([windows_s(one) for one in plans])
    order = yield from part(best_order(openings), _SITES_SHARE, 1)
    found = SiteComparison(tuple(plans), tuple(costs), terms, visits=(), certain=order.certain)
    return replace(found, visits=found.visits_in(order.sites))
