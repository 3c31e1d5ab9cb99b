"""The order of visits that finishes first.

Travel takes as long between any two sites, so all that matters after some visits is which sites
are done and when. Up to `MOST_EXACT` sites every such set is tried, as in the Held-Karp method.
Beyond that a beam search follows only the most promising sets of each size.
"""

from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.jobs import Job, part
from skydop_engine.planning.openings import Openings

MOST_EXACT = 12
_BEAM_CELLS = 400_000  # The beam keeps this many sets, divided by the square of the sites.
_NARROWEST_BEAM = 4
_ROUNDS = 6  # Of the beam search, each for an earlier finish than the last.


class Order(NamedTuple):
    """The sites in the order of their visits, or none if no order was found.

    If `certain`, no order finishes earlier; or, without sites, none fits.
    """

    sites: tuple[int, ...]
    certain: bool


def best_order(openings: Openings) -> Job[Order]:
    """Visit every site once. Of orders that finish together, the nearest to the given one wins."""
    if len(openings) <= MOST_EXACT:
        return (yield from _exact_order(openings))

    best = yield from part(any_order(openings), 0, 1 / _ROUNDS)
    if not best.sites:
        return best
    for done in range(1, _ROUNDS):
        # A deadline shows the search which sites are urgent.
        last_start_s = openings.starts_s(best.sites)[-1]
        sooner = openings.until(last_start_s - 1)
        better = yield from part(any_order(sooner), done / _ROUNDS, (done + 1) / _ROUNDS)
        if not better.sites:
            break
        best = better
    return Order(best.sites, certain=False)


def any_order(openings: Openings) -> Job[Order]:
    """Some order that fits, without looking for an earlier one."""
    given = tuple(range(len(openings)))
    if np.isfinite(openings.starts_s(given)).all():
        return Order(given, certain=False)
    if len(openings) <= MOST_EXACT:
        return (yield from _exact_order(openings))

    found = yield from _beam_search(openings, all_needed=True)
    if len(found.sites) == len(openings):
        return Order(found.sites, certain=False)
    return Order((), certain=found.exhaustive)


def most_sites(openings: Openings) -> Job[tuple[int, ...]]:
    """As many sites as fit, in an order that fits.

    In a tie, the sites that are left out are those with the least time to start in.
    """
    if len(openings) > MOST_EXACT:
        found = yield from _beam_search(openings, all_needed=False)
        return found.sites

    last_starts_s = yield from _last_starts_s(openings)
    fitting = _every_set(len(openings))[last_starts_s < np.inf]
    sizes = fitting.sum(axis=1)
    freedom_s = fitting @ openings.freedom_s
    chosen = np.lexsort((-freedom_s, -sizes))[0]

    kept = np.flatnonzero(fitting[chosen]).tolist()
    order = yield from _exact_order(openings.only(kept))
    return tuple(kept[site] for site in order.sites)


def _every_set(count: int) -> BoolArray:
    """Every set of sites, shape (2 ** count, count). A set's index has a bit for each member."""
    indices = np.arange(2**count)[:, None]
    return np.asarray((indices >> np.arange(count)) & 1, dtype=bool)


def _last_starts_s(openings: Openings) -> Job[FloatArray]:
    """For every set of sites, the earliest that its last visit can start; infinite if it cannot."""
    count = len(openings)
    sets = _every_set(count)
    sizes = sets.sum(axis=1)
    last_starts_s = np.full(len(sets), np.inf)
    last_starts_s[0] = -np.inf  # The empty set keeps nobody waiting.

    for size in range(count):
        for site in range(count):
            without_site = np.flatnonzero((sizes == size) & ~sets[:, site])
            with_site = without_site | (1 << site)
            starts_s = openings.start_s(site, last_starts_s[without_site] + openings.pace_s)
            last_starts_s[with_site] = np.minimum(last_starts_s[with_site], starts_s)
        yield (size + 1) / count
    return last_starts_s


def _exact_order(openings: Openings) -> Job[Order]:
    """The order that finishes first. Each visit is to the first site that does not delay that."""
    all_sites = 2 ** len(openings) - 1
    forwards_s = yield from part(_last_starts_s(openings), 0, 0.5)
    last_start_s = forwards_s[all_sites]
    if not np.isfinite(last_start_s):
        return Order((), certain=True)

    # With time reversed, the same table tells how late each set can be begun and still be in time.
    backwards_s = yield from part(_last_starts_s(openings.until(last_start_s).backwards()), 0.5, 1)
    latest_first_starts_s = -backwards_s

    def can_be_next(site: int, remaining: int, ready_s: float) -> bool:
        bit = 1 << site
        if not remaining & bit:
            return False
        start_s = float(openings.start_s(site, ready_s))
        rest_in_time = start_s + openings.pace_s <= latest_first_starts_s[remaining ^ bit]
        return bool(start_s <= last_start_s and rest_in_time)

    order = []
    remaining = all_sites
    ready_s = -np.inf
    while remaining:
        site = next(one for one in range(len(openings)) if can_be_next(one, remaining, ready_s))
        order.append(site)
        remaining ^= 1 << site
        ready_s = float(openings.start_s(site, ready_s)) + openings.pace_s
    return Order(tuple(order), certain=True)


class _BeamResult(NamedTuple):
    """The longest order found. It is `exhaustive` if the beam was wide enough for every set."""

    sites: tuple[int, ...]
    exhaustive: bool


def _beam_search(openings: Openings, *, all_needed: bool) -> Job[_BeamResult]:
    """Extend the most promising orders by one visit at a time.

    Those are the orders that finish first and, in a tie, have done the sites with the least time
    to start in. With `all_needed`, an order is dropped once the other sites cannot follow it.
    """
    count = len(openings)
    width = max(_BEAM_CELLS // count**2, _NARROWEST_BEAM)
    urgency = 1 / (openings.freedom_s + openings.pace_s)
    deadlines_s = np.array([runs_s[:, 1].max(initial=-np.inf) for runs_s in openings.runs_s])
    exhaustive = True

    # The beam has a row for each order: its sites, the same as a set, and its next possible start.
    orders = np.zeros((1, 0), dtype=int)
    visited = np.zeros((1, count), dtype=bool)
    ready_s = np.array([-np.inf])
    for size in range(count):
        starts_s = np.column_stack([openings.start_s(site, ready_s) for site in range(count)])
        parents, next_sites = np.nonzero(~visited & np.isfinite(starts_s))
        next_visited = visited[parents]
        next_visited[np.arange(len(parents)), next_sites] = True
        next_ready_s = starts_s[parents, next_sites] + openings.pace_s

        ranked = np.lexsort((-(next_visited @ urgency), next_ready_s))
        if all_needed:
            late = _too_late(next_visited, next_ready_s, deadlines_s, openings.pace_s)
            ranked = ranked[~late[ranked]]
        if not len(ranked):
            break

        distinct = ranked[_first_of_each_set(next_visited[ranked])]
        if len(distinct) > width:
            exhaustive = False
        kept = distinct[:width]
        orders = np.column_stack([orders[parents[kept]], next_sites[kept]])
        visited = next_visited[kept]
        ready_s = next_ready_s[kept]
        yield (size + 1) / count

    best = (visited @ openings.freedom_s).argmax()
    return _BeamResult(tuple(orders[best].tolist()), exhaustive)


def _too_late(
    visited: BoolArray, ready_s: FloatArray, deadlines_s: FloatArray, pace_s: float
) -> BoolArray:
    """Which sets (N, sites) leave too little time for the other sites, given their last starts.

    The k remaining sites that close first need k starts by the last of their deadlines.
    """
    by_deadline = np.argsort(deadlines_s)
    remaining = ~visited[:, by_deadline]
    visits_before = remaining.cumsum(axis=1) - 1
    earliest_s = ready_s[:, None] + pace_s * visits_before
    return np.asarray((remaining & (earliest_s > deadlines_s[by_deadline])).any(axis=1))


def _first_of_each_set(sets: BoolArray) -> IntArray:
    """The index of the first of each distinct row, in order."""
    # Seen as one string of bytes, a row is sorted far faster than by `np.unique(axis=0)`.
    packed = np.ascontiguousarray(np.packbits(sets, axis=1))
    _, firsts = np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)
    return np.sort(firsts)
