"""Why no order of visits fits, and what would let one. Each way out is confirmed by trying it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from skydop_engine.jobs import Job, part
from skydop_engine.planning.comparison import SiteComparison, Terms, Visit, site_plan, windows_s
from skydop_engine.planning.openings import Openings
from skydop_engine.planning.plan import Plan
from skydop_engine.planning.remedies import USELESS_PDOP, round_pdops
from skydop_engine.planning.schedule import any_order, best_order, most_sites
from skydop_engine.planning.span import Period, Span
from skydop_engine.planning.windows import Limits

_TRIES = 6
_PDOPS = (*(tenths / 10 for tenths in range(1, 100)), *range(10, int(USELESS_PDOP) + 1))


class Cause(StrEnum):
    TOO_LITTLE_TIME = "too_little_time"
    """The visits would not fit even if the limits were always met."""
    NO_WINDOW = "no_window"
    """Some site has no window as long as a visit."""
    CLASH = "clash"
    """Every site has a window, but not all can be reached in turn."""


@dataclass(frozen=True)
class Impasse:
    """What stands in the way of a schedule, and the ways out, each of which is enough by itself.

    `obstacles` are the sites to blame. Without those in `left_out` the others fit as `rest`.
    """

    cause: Cause
    obstacles: tuple[int, ...]
    left_out: tuple[int, ...]
    rest: tuple[Visit, ...]
    other_terms: tuple[Terms, ...]
    later_finish_s: float | None
    """A time by which the visits could end in a longer span; None if none was found."""


def impasse(found: SiteComparison, longer: Iterable[Span] = ()) -> Job[Impasse]:
    """Explain a comparison without visits. `longer` are spans to try, from the same start."""
    terms, sites = found.terms, range(len(found.plans))
    openings = terms.openings([*map(windows_s, found.plans)])
    kept = yield from part(most_sites(openings), 0, 0.1)
    left_out = tuple(site for site in sites if site not in kept)
    closed = tuple(site for site in sites if not openings.freedom_s[site])
    ideal = terms.openings([found.span.periods_s] * len(sites))
    if not np.isfinite(ideal.starts_s(sites)[-1]):
        cause, obstacles = Cause.TOO_LITTLE_TIME, closed if ideal.freedom_s[0] else ()
    else:
        cause, obstacles = (Cause.NO_WINDOW, closed) if closed else (Cause.CLASH, left_out)

    others = yield from part(_higher_pdop(found, terms), 0.1, 0.35)
    others += yield from part(_fewer_satellites(found), 0.35, 0.6)
    if not others and terms.limits.min_satellites:
        both = _higher_pdop(found, _with(terms, min_satellites=0))
        others = yield from part(both, 0.6, 0.7)
    others += yield from part(_less_time(found), 0.7, 0.75)
    finish_s = yield from part(_later_finish_s(found, longer), 0.75, 1)
    return Impasse(cause, obstacles, left_out, found.visits_in(kept), tuple(others), finish_s)


def _with(terms: Terms, **limits: float) -> Terms:
    return replace(terms, limits=replace(terms.limits, **limits))  # type: ignore[arg-type]


def _first_fitting(count: int, openings_of: Callable[[int], Openings]) -> Job[int]:
    """The first of `count` ever looser trials in which an order fits, or `count` if none."""
    low, high = 0, count
    while low < high:
        middle = high - 1 if high == count else (low + high) // 2
        fits = (yield from part(any_order(openings_of(middle)), 0, 0)).sites
        low, high = (low, middle) if fits else (middle + 1, high)
    return high


def _less_time(found: SiteComparison) -> Job[list[Terms]]:
    """The longest visit that fits, and the longest travel time, in whole minutes."""
    terms, good_s = found.terms, [*map(windows_s, found.plans)]

    def longest(most_s: float, least: int, terms_of: Callable[[float], Terms]) -> Job[list[Terms]]:
        minutes = range(int((most_s - 1) // 60), least - 1, -1)
        first = yield from _first_fitting(
            len(minutes), lambda trial: terms_of(60.0 * minutes[trial]).openings(good_s)
        )
        return [terms_of(60.0 * count) for count in minutes[first : first + 1]]

    visits = yield from longest(terms.visit_s, 1, lambda s: _with(terms, min_duration_s=s))
    return visits + (yield from longest(terms.travel_s, 0, lambda s: replace(terms, travel_s=s)))


def _higher_pdop(found: SiteComparison, terms: Terms) -> Job[list[Terms]]:
    trials = [_with(terms, max_pdop=float(x)) for x in _PDOPS if x > terms.limits.max_pdop]
    hopeful = trials[(yield from _first_hopeful(found, trials)) :]
    pdops = round_pdops(hopeful[0].limits.max_pdop) if hopeful else ()
    return (yield from _first_confirmed(found, [_with(terms, max_pdop=x) for x in pdops]))


def _fewer_satellites(found: SiteComparison) -> Job[list[Terms]]:
    most = min(int(plan.epochs.satellites.max()) for plan in found.plans)
    counts = range(min(most, found.terms.limits.min_satellites - 1), 0, -1)
    trials = [_with(found.terms, min_satellites=count) for count in counts]
    hopeful = trials[(yield from _first_hopeful(found, trials)) :]
    return (yield from _first_confirmed(found, hopeful[:_TRIES]))


def _first_hopeful(found: SiteComparison, trials: Sequence[Terms]) -> Job[int]:
    """The first trial that the epochs already planned do not rule out."""

    def openings_of(trial: int) -> Openings:
        return trials[trial].openings([_widest_s(one, trials[trial].limits) for one in found.plans])

    return _first_fitting(len(trials), openings_of)


def _widest_s(whole: Plan, limits: Limits) -> list[Period]:
    """The most that a plan's windows could be under other limits: from bad epoch to bad epoch."""
    span, epochs, periods_s = whole.span, whole.epochs, []
    good = (epochs.pdop <= limits.max_pdop) & (epochs.satellites >= limits.min_satellites)
    for start_s, end_s in span.periods_s:
        edges = np.flatnonzero(np.diff(good[span.within(start_s, end_s)], prepend=0, append=0))
        ends_s = np.clip(start_s + span.step_s * (edges.reshape(-1, 2) - [1, 0]), start_s, end_s)
        periods_s += [(first_s, last_s) for first_s, last_s in ends_s.tolist()]
    return periods_s


def _first_confirmed(found: SiteComparison, trials: Iterable[Terms]) -> Job[list[Terms]]:
    """The first trial in which an order fits once the sites are planned again."""
    sites = range(len(found.plans))
    for terms in trials:
        good_s: list[list[Period]] = [[] for _ in sites]
        for done, site in enumerate(sorted(sites, key=lambda site: found.plans[site].good_s)):
            job = site_plan(found.plans[site].scenes[0], found.span, terms.limits)
            planned = yield from part(job, done / len(sites), (done + 1) / len(sites))
            good_s[site] = windows_s(planned)
            if not terms.openings(good_s).freedom_s[site]:
                break
        if (yield from part(any_order(terms.openings(good_s)), 1, 1)).sites:
            return [terms]
    return []


def _later_finish_s(found: SiteComparison, longer: Iterable[Span]) -> Job[float | None]:
    """When the visits end in the first of ever longer spans that holds them.

    Planning is slow, so each site is planned on from where it had got to, those with least freedom
    first. After the first span, only as many are as it takes.
    """
    terms, good_s = found.terms, [*map(windows_s, found.plans)]
    planned_to_s = [found.span.end_s] * len(good_s)
    for number, span in enumerate(longer):
        sites = np.argsort(terms.openings(good_s).freedom_s, kind="stable").tolist()
        for done, site in enumerate(sites, 1):
            job = _planned_on(found.plans[site], good_s[site], planned_to_s[site], span)
            good_s[site] = yield from part(job, (done - 1) / len(sites), done / len(sites))
            planned_to_s[site], openings = span.end_s, terms.openings(good_s)
            if not openings.freedom_s[site]:
                if number:  # The sky comes round much the same each day.
                    return None
                break
            if (number or done == len(sites)) and (
                order := (yield from part(best_order(openings), 1, 1)).sites
            ):
                return openings.starts_s(order)[-1] + terms.visit_s
    return None


def _planned_on(whole: Plan, known_s: list[Period], from_s: float, span: Span) -> Job[list[Period]]:
    """A site's known windows, and then those in the rest of a span."""
    rest_s = tuple((max(a, from_s), b) for a, b in span.periods_s if b >= from_s + 1)
    if not rest_s:
        return known_s
    rest = Span(from_s, span.end_s - from_s, span.step_s, rest_s)
    later_s = windows_s((yield from site_plan(whole.scenes[0], rest, whole.limits)))
    if known_s and later_s and known_s[-1][1] >= later_s[0][0]:
        return [*known_s[:-1], (known_s[-1][0], later_s[0][1]), *later_s[1:]]
    return known_s + later_s
