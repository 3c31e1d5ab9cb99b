"""Why no order of visits fits, and what would let one. Each way out is confirmed by trying it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from skydop_engine.jobs import Job, part
from skydop_engine.planning.comparison import SiteComparison, Terms, Visit, site_plan, windows_s
from skydop_engine.planning.openings import Openings
from skydop_engine.planning.plan import Plan
from skydop_engine.planning.remedies import MOST_TRIES, USELESS_PDOP, round_pdops
from skydop_engine.planning.schedule import any_order, best_order, most_sites
from skydop_engine.planning.span import Period, Span
from skydop_engine.planning.windows import Limits

_ROUND_PDOPS = (*(tenths / 10 for tenths in range(1, 100)), *range(10, int(USELESS_PDOP) + 1))
"""The limits that may be suggested: tenths below 10, and whole numbers from there."""


class Cause(StrEnum):
    """Why no order of visits fits."""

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
    terms = found.terms
    openings = terms.openings(found.site_windows_s)
    kept = yield from part(most_sites(openings), 0, 0.1)
    left_out = tuple(site for site in range(len(openings)) if site not in kept)
    cause, obstacles = _cause(found, openings, left_out)

    other_terms = yield from part(_higher_pdop(found, terms), 0.1, 0.35)
    other_terms += yield from part(_fewer_satellites(found), 0.35, 0.6)
    if not other_terms and terms.limits.min_satellites:
        any_satellites = _with_satellites(terms, 0)
        other_terms = yield from part(_higher_pdop(found, any_satellites), 0.6, 0.7)
    other_terms += yield from part(_less_time(found), 0.7, 0.75)

    finish_s = yield from part(_later_finish_s(found, longer), 0.75, 1)
    return Impasse(cause, obstacles, left_out, found.visits_in(kept), tuple(other_terms), finish_s)


def _cause(
    found: SiteComparison, openings: Openings, left_out: tuple[int, ...]
) -> tuple[Cause, tuple[int, ...]]:
    """Why no order fits, and the sites to blame."""
    sites = range(len(openings))
    without_window = tuple(site for site in sites if not openings.freedom_s[site])

    always_open = found.terms.openings([found.span.periods_s] * len(sites))
    if not np.isfinite(always_open.starts_s(sites)[-1]):
        one_visit_fits = always_open.freedom_s[0] > 0
        return Cause.TOO_LITTLE_TIME, without_window if one_visit_fits else ()
    if without_window:
        return Cause.NO_WINDOW, without_window
    return Cause.CLASH, left_out


def _with_pdop(terms: Terms, max_pdop: float) -> Terms:
    return replace(terms, limits=replace(terms.limits, max_pdop=max_pdop))


def _with_satellites(terms: Terms, min_satellites: int) -> Terms:
    return replace(terms, limits=replace(terms.limits, min_satellites=min_satellites))


def _first_fitting(count: int, openings_of: Callable[[int], Openings]) -> Job[int]:
    """The first of `count` ever looser trials in which an order fits, or `count` if none.

    It bisects, but tries the loosest first, since often none fits.
    """
    low, high = 0, count
    while low < high:
        trial = high - 1 if high == count else (low + high) // 2
        order = yield from part(any_order(openings_of(trial)), 0, 0)
        if order.sites:
            high = trial
        else:
            low = trial + 1
    return high


def _less_time(found: SiteComparison) -> Job[list[Terms]]:
    """Terms with the longest visit that fits, and with the longest travel, where there are such."""
    terms = found.terms

    def with_visit(visit_s: float) -> Terms:
        return replace(terms, limits=replace(terms.limits, min_duration_s=visit_s))

    def with_travel(travel_s: float) -> Terms:
        return replace(terms, travel_s=travel_s)

    shorter_visits = yield from _longest_fitting(found, with_visit, terms.visit_s, least_minutes=1)
    less_travel = yield from _longest_fitting(found, with_travel, terms.travel_s, least_minutes=0)
    return shorter_visits + less_travel


def _longest_fitting(
    found: SiteComparison, terms_of: Callable[[float], Terms], asked_s: float, least_minutes: int
) -> Job[list[Terms]]:
    """The terms of the most whole minutes below `asked_s` that fit, as a list of one or none."""
    site_windows_s = found.site_windows_s
    most_minutes = int((asked_s - 1) // 60)
    minutes = range(most_minutes, least_minutes - 1, -1)

    def openings_of(trial: int) -> Openings:
        return terms_of(60.0 * minutes[trial]).openings(site_windows_s)

    first = yield from _first_fitting(len(minutes), openings_of)
    return [terms_of(60.0 * minutes[first])] if first < len(minutes) else []


def _higher_pdop(found: SiteComparison, terms: Terms) -> Job[list[Terms]]:
    """The given terms with a PDOP that is high enough, as a list of one or none."""
    higher = [float(pdop) for pdop in _ROUND_PDOPS if pdop > terms.limits.max_pdop]
    hopeful = yield from _hopeful(found, [_with_pdop(terms, pdop) for pdop in higher])
    if not hopeful:
        return []

    trials = [_with_pdop(terms, pdop) for pdop in round_pdops(hopeful[0].limits.max_pdop)]
    return (yield from _first_confirmed(found, trials))


def _fewer_satellites(found: SiteComparison) -> Job[list[Terms]]:
    """The comparison's terms with few enough satellites, as a list of one or none."""
    most_at_every_site = min(int(plan.epochs.satellites.max()) for plan in found.plans)
    most = min(most_at_every_site, found.terms.limits.min_satellites - 1)
    trials = [_with_satellites(found.terms, count) for count in range(most, 0, -1)]
    hopeful = yield from _hopeful(found, trials)
    return (yield from _first_confirmed(found, hopeful[:MOST_TRIES]))


def _hopeful(found: SiteComparison, trials: Sequence[Terms]) -> Job[Sequence[Terms]]:
    """Those of ever looser trials that the epochs already planned do not rule out."""

    def openings_of(trial: int) -> Openings:
        terms = trials[trial]
        return terms.openings([_widest_windows_s(plan, terms.limits) for plan in found.plans])

    first = yield from _first_fitting(len(trials), openings_of)
    return trials[first:]


def _widest_windows_s(plan: Plan, limits: Limits) -> list[Period]:
    """The most that a plan's windows could be under other limits: from bad epoch to bad epoch."""
    span = plan.span
    good = (plan.epochs.pdop <= limits.max_pdop) & (plan.epochs.satellites >= limits.min_satellites)

    widest_s: list[Period] = []
    for start_s, end_s in span.periods_s:
        changes = np.flatnonzero(np.diff(good[span.within(start_s, end_s)], prepend=0, append=0))
        first_good, next_bad = changes.reshape(-1, 2).T
        opens_s = np.clip(start_s + span.step_s * (first_good - 1), start_s, end_s)
        closes_s = np.clip(start_s + span.step_s * next_bad, start_s, end_s)
        widest_s += zip(opens_s.tolist(), closes_s.tolist(), strict=True)
    return widest_s


def _first_confirmed(found: SiteComparison, trials: Iterable[Terms]) -> Job[list[Terms]]:
    """The first trial that fits once the sites are planned again, as a list of one or none."""
    count = len(found.plans)
    # One site without a window ends a trial, so the likeliest to have none is planned first.
    worst_first = sorted(range(count), key=lambda site: found.plans[site].good_s)
    for terms in trials:
        site_windows_s: list[list[Period]] = [[] for _ in range(count)]
        for done, site in enumerate(worst_first):
            job = site_plan(found.plans[site].scenes[0], found.span, terms.limits)
            replanned = yield from part(job, done / count, (done + 1) / count)
            site_windows_s[site] = windows_s(replanned)
            if not terms.openings(site_windows_s).freedom_s[site]:
                break

        order = yield from part(any_order(terms.openings(site_windows_s)), 1, 1)
        if order.sites:
            return [terms]
    return []


def _later_finish_s(found: SiteComparison, longer: Iterable[Span]) -> Job[float | None]:
    """When the visits end in the first of ever longer spans that holds them.

    Planning is slow, so each site's plan is extended from where it ended, beginning with the site
    that has least time to start in. In the first longer span all are extended before an order is
    sought. In later ones it is sought after each site.
    """
    terms = found.terms
    count = len(found.plans)
    site_windows_s = found.site_windows_s
    planned_until_s = [found.span.end_s] * count
    for number, span in enumerate(longer):
        first_span = number == 0
        sites = np.argsort(terms.openings(site_windows_s).freedom_s, kind="stable").tolist()
        for done, site in enumerate(sites, 1):
            job = _extended_s(found.plans[site], site_windows_s[site], planned_until_s[site], span)
            site_windows_s[site] = yield from part(job, (done - 1) / count, done / count)
            planned_until_s[site] = span.end_s

            openings = terms.openings(site_windows_s)
            if not openings.freedom_s[site]:
                if first_span:
                    break
                return None  # The sky is much the same each day, so more days would not help.
            if first_span and done < count:
                continue

            order = yield from part(best_order(openings), 1, 1)
            if order.sites:
                return openings.starts_s(order.sites)[-1] + terms.visit_s
    return None


def _extended_s(plan: Plan, known_s: list[Period], from_s: float, span: Span) -> Job[list[Period]]:
    """A site's windows that are known up to a time, and then those in the rest of a span."""
    rest_s = tuple(
        (max(start_s, from_s), end_s) for start_s, end_s in span.periods_s if end_s >= from_s + 1
    )
    if not rest_s:
        return known_s
    rest = Span(from_s, span.end_s - from_s, span.step_s, rest_s)
    later = yield from site_plan(plan.scenes[0], rest, plan.limits)
    later_s = windows_s(later)

    if known_s and later_s:
        last_start_s, last_end_s = known_s[-1]
        next_start_s, next_end_s = later_s[0]
        if last_end_s >= next_start_s:  # One window runs across the join.
            return [*known_s[:-1], (last_start_s, next_end_s), *later_s[1:]]
    return known_s + later_s
