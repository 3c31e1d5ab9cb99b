"""The order of visits, against trying every order second by second."""

import math
import random
from itertools import combinations, permutations

import pytest

from skydop_engine.jobs import finished
from skydop_engine.planning import schedule
from skydop_engine.planning.openings import Openings
from skydop_engine.planning.schedule import any_order, best_order, most_sites


def finish_s(order, windows_s, visit_s, travel_s):
    ready_s = end_s = -math.inf
    for site in order:
        fits_s = (
            max(a, ready_s) + visit_s for a, b in windows_s[site] if max(a, ready_s) + visit_s <= b
        )
        end_s = min(fits_s, default=math.inf)
        ready_s = end_s + travel_s
    return end_s


def case(seed, sites, span_s=200):
    chance = random.Random(seed)
    edges = (
        sorted(chance.sample(range(-50, span_s), 2 * chance.randint(1, 4))) for _ in range(sites)
    )
    windows_s = [list(zip(ends[::2], ends[1::2], strict=True)) for ends in edges]
    return windows_s, chance.randint(1, 25), chance.randint(0, 15)


def test_the_order_is_the_first_of_those_that_finish_earliest():
    outcomes = set()
    for seed in range(300):
        given = case(seed, 1 + seed % 6)
        best = min(permutations(range(len(given[0]))), key=lambda order: finish_s(order, *given))
        fits = finish_s(best, *given) < math.inf
        assert finished(best_order(Openings.of(*given))) == (best if fits else (), True), seed
        outcomes.add((fits, best == tuple(sorted(best))))
    assert outcomes == {(True, True), (True, False), (False, True)}


def test_the_site_that_is_open_first_may_have_to_wait():
    openings = Openings.of([[(0, 100)], [(5, 20)]], visit_s=10, travel_s=5)
    assert finished(best_order(openings)).sites == (1, 0)
    assert openings.starts_s((1, 0)) == [5, 20]


@pytest.mark.parametrize(("window_s", "sites"), [((3, 13), (0,)), ((3, 12), ()), ((2.5, 12.5), ())])
def test_a_visit_fills_a_window_to_the_second(window_s, sites):
    assert finished(best_order(Openings.of([[window_s]], 10, 5))).sites == sites


def test_as_many_sites_as_fit_are_kept():
    sizes = set()
    for seed in range(60):
        given = case(seed, 5, span_s=40)
        most = max(
            size
            for size in range(6)
            for some in combinations(range(5), size)
            if any(finish_s(order, *given) < math.inf for order in permutations(some))
        )
        kept = finished(most_sites(Openings.of(*given)))
        assert (len(set(kept)), finish_s(kept, *given) < math.inf) == (most, True)
        sizes.add(most)
    assert len(sizes) > 3


@pytest.mark.parametrize("cells", [1, schedule._BEAM_CELLS])
def test_the_search_for_many_sites_claims_only_what_is_true(monkeypatch, cells):
    cases = [case(seed, 9, span_s=300) for seed in range(60)]
    exact = [finished(best_order(Openings.of(*given))).sites for given in cases]
    monkeypatch.setattr(schedule, "MOST_EXACT", 0)
    monkeypatch.setattr(schedule, "_BEAM_CELLS", cells)
    for given, best in zip(cases, exact, strict=True):
        sites, certain = finished(best_order(Openings.of(*given)))
        if sites:
            assert (sorted(sites), certain) == (list(range(9)), False)
            assert finish_s(best, *given) <= finish_s(sites, *given) < math.inf
        assert not (certain and best)
        if cells > 1:  # The beam is wide enough for every set of nine.
            assert finish_s(sites, *given) == finish_s(best, *given)
    assert 10 < sum(map(bool, exact)) < 50


def test_a_hidden_order_of_forty_sites_is_found():
    hidden = random.Random(1).sample(range(40), 40)
    windows_s = [[(15 * hidden.index(site), 15 * hidden.index(site) + 50)] for site in range(40)]
    sites, _ = finished(best_order(Openings.of(windows_s, 10, 5)))
    assert finish_s(sites, windows_s, 10, 5) == 40 * 10 + 39 * 5


def test_too_many_sites_for_the_time_is_proved_without_trying_every_order():
    openings = Openings.of([[(0, 30 * 15 - 6)]] * 30, 10, 5)
    assert finished(any_order(openings)) == ((), True)
    assert len(finished(most_sites(openings))) == 29
