"""The order of visits that finishes first.

Travel takes as long between any two sites, so all that matters after some visits is which sites
are done and when. Up to `MOST_EXACT` sites every such set is tried, as in the Held-Karp method.
Beyond that a beam search follows only the most promising sets of each size.
"""

from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.jobs import Job, part
from skydop_engine.planning.openings import Openings

MOST_EXACT = 12
_BEAM_CELLS, _LEAST_BEAM = 400_000, 4  # The beam keeps cells / sites² sets.
_ROUNDS = 6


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
        sooner = openings.until(openings.starts_s(best.sites)[-1] - 1)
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
    sites, whole = yield from _beam(openings, all_needed=True)
    return Order(sites, False) if len(sites) == len(given) else Order((), whole)


def most_sites(openings: Openings) -> Job[tuple[int, ...]]:
    """As many sites as fit, in an order that fits. In a tie, those with least freedom go."""
    if len(openings) > MOST_EXACT:
        return (yield from _beam(openings, all_needed=False))[0]
    members = _members(len(openings))[(yield from _last_starts_s(openings)) < np.inf]
    chosen = np.lexsort((-(members @ openings.freedom_s), -members.sum(axis=1)))[0]
    kept = np.flatnonzero(members[chosen]).tolist()
    return tuple(kept[site] for site in (yield from _exact_order(openings.only(kept))).sites)


def _members(count: int) -> BoolArray:
    """Every set of sites, shape (2 ** count, count). A set's index has a bit for each member."""
    return np.asarray(np.arange(2**count)[:, None] >> np.arange(count) & 1, dtype=bool)


def _last_starts_s(openings: Openings) -> Job[FloatArray]:
    """For every set of sites, the earliest that its last visit can start; infinite if it cannot."""
    count, members = len(openings), _members(len(openings))
    last_s, sizes = np.full(2**count, np.inf), members.sum(axis=1)
    last_s[0] = -np.inf
    for size in range(count):
        for site in range(count):
            before = np.flatnonzero((sizes == size) & ~members[:, site])
            start_s = openings.start_s(site, last_s[before] + openings.pace_s)
            last_s[before | 1 << site] = np.minimum(last_s[before | 1 << site], start_s)
        yield (size + 1) / count
    return last_s


def _exact_order(openings: Openings) -> Job[Order]:
    last_s = (yield from part(_last_starts_s(openings), 0, 0.5))[-1]
    if not np.isfinite(last_s):
        return Order((), certain=True)
    # With time reversed, the same table tells how late each set can be begun and still be in time.
    latest_s = -(yield from part(_last_starts_s(openings.until(last_s).backwards()), 0.5, 1))
    order, left, ready_s = [], 2 ** len(openings) - 1, -np.inf
    while left:
        site, ready_s = next(
            (site, after_s)
            for site in range(len(openings))
            if left >> site & 1
            and (start_s := float(openings.start_s(site, ready_s))) <= last_s
            and (after_s := start_s + openings.pace_s) <= latest_s[left ^ 1 << site]
        )
        order.append(site)
        left ^= 1 << site
    return Order(tuple(order), certain=True)


def _beam(openings: Openings, all_needed: bool) -> Job[tuple[tuple[int, ...], bool]]:
    """The longest order found, and whether every set was followed.

    The sets kept are those that finish first and, in a tie, have done the sites with least freedom.
    With `all_needed` a set is dropped once the rest cannot follow it.
    """
    count, pace_s = len(openings), openings.pace_s
    width, whole = max(_BEAM_CELLS // count**2, _LEAST_BEAM), True
    urgency = 1 / (openings.freedom_s + pace_s)
    deadlines_s = np.array([runs_s[:, 1].max(initial=-np.inf) for runs_s in openings.runs_s])
    by_deadline = np.argsort(deadlines_s)
    done, orders = np.zeros((1, count), dtype=bool), np.zeros((1, 0), dtype=int)
    ready_s = np.array([-np.inf])
    for size in range(count):
        starts_s = np.column_stack([openings.start_s(site, ready_s) for site in range(count)])
        parents, sites = np.nonzero(~done & np.isfinite(starts_s))
        after, after_s = done[parents], starts_s[parents, sites] + pace_s
        after[np.arange(len(sites)), sites] = True
        ranked = np.lexsort((-(after @ urgency), after_s))
        if all_needed:
            # The k sites that close first need k starts by the last of their deadlines.
            left = ~after[ranked][:, by_deadline]
            due_s = after_s[ranked, None] + pace_s * (left.cumsum(axis=1) - 1)
            ranked = ranked[~(left & (due_s > deadlines_s[by_deadline])).any(axis=1)]
        if not len(ranked):
            break
        packed = np.ascontiguousarray(np.packbits(after[ranked], axis=1))
        firsts = np.sort(np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)[1])
        kept, whole = ranked[firsts[:width]], whole and len(firsts) <= width
        done, ready_s = after[kept], after_s[kept]
        orders = np.column_stack([orders[parents[kept]], sites[kept]])
        yield (size + 1) / count
    return tuple(orders[(done @ openings.freedom_s).argmax()].tolist()), whole
