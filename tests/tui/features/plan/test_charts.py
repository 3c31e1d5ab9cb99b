"""The plan's chart of one DOP, and its stack of systems."""

import numpy as np
import pytest

from charts import bar_heights
from skydop_engine.orbits.satellite import System
from skydop_engine.planning.overview import Overview
from skydop_tui.canvas.ascii import to_ascii
from skydop_tui.canvas.grid import Box
from skydop_tui.features.plan.dop_pane import GUTTER, draw_dop_pane
from skydop_tui.features.plan.stack import draw_stack, stack_height


def heights(grid):
    return bar_heights(grid, Box(GUTTER, 1, grid.width - GUTTER, grid.height - 1))


def stack_of(counts):
    by_system = {System(letter): np.array(some) for letter, some in counts.items()}
    return Overview({}, sum(by_system.values()), by_system, (), np.zeros(0), slice(None))


@pytest.mark.parametrize(("limit", "where"), [(6, "above"), (1000, "above"), (0.2, "below")])
def test_a_far_limit_is_named_and_flattens_nothing(limit, where):
    grid = draw_dop_pane(np.linspace(0.85, 1.15, 50), "pdop", limit, 9)
    assert f"limit {limit} is {where} the chart" in grid.lines()[0]
    # The scale runs from 0.8 to 1.6 over 7 rows, and log2(1.15 / 0.85) is 0.436.
    assert max(heights(grid)) - min(heights(grid)) == pytest.approx(0.436 * 7 * 8, abs=1)


def test_spikes_fill_their_columns_and_leave_the_usual_values_a_shape():
    grid = draw_dop_pane(np.array([*np.linspace(2, 4, 40), 30, 900, 9000, np.inf]), "pdop", 6, 11)
    *usual, small, large, largest, no_fix = heights(grid)
    assert small == large == largest == no_fix == 10 * 8
    assert "peak 9000" in grid.lines()[0]
    # From 2 to 4 is 0.3 of the way from 2 to 20, over 9 rows.
    assert max(usual) - min(usual) >= 2 * 8
    assert grid.lines()[-1][-1] == "×"


def test_a_steady_dop_looks_steady():
    bars = heights(draw_dop_pane(np.linspace(2, 2.002, 40), "pdop", 6, 9))
    assert max(bars) - min(bars) <= 1


def test_any_bar_is_on_the_right_side_of_the_rule():
    rng, ruled = np.random.default_rng(5), 0
    for _ in range(300):
        dops = np.minimum(rng.uniform(0.3, 5) * np.exp(rng.exponential(rng.uniform(0, 3), 40)), 1e6)
        limit, height = round(float(rng.uniform(0.5, 12)), 1), int(rng.integers(4, 25))
        grid = draw_dop_pane(dops, "pdop", limit, height)
        assert f"limit {limit:g}" in grid.lines()[0]
        if "╌" in grid.lines()[0]:
            ruled += 1
            row = [roles[0] for roles in grid.roles[::-1]].index("warning")
            assert ((np.array(heights(grid)) - (8 * row + 4)) * (dops - limit) >= 0).all()
    assert ruled > 100


def test_another_kind_has_no_rule_and_says_what_the_limit_is_on():
    lines = draw_dop_pane(np.linspace(1, 9, 32), "hdop", 6, 9).lines()
    assert lines[0].startswith("HDOP")
    assert "limit 6 is on PDOP" in lines[0]
    assert "╌" not in "".join(lines)


def test_every_system_has_a_fill_of_its_own_even_in_ascii():
    overview = stack_of({system.value: [1] * 100 for system in System})
    legend, *rows = map(to_ascii, draw_stack(overview, 1 + len(System)).lines())
    fills = [row[-1] for row in rows]
    assert len(set(fills) - {" "}) == len(System)
    assert f"{fills[0]} GPS  {fills[1]} GLONASS  {fills[2]} Galileo" in legend


def test_the_layers_are_as_thick_as_their_counts():
    overview = stack_of({"G": [4, 3, 0], "E": [4, 2, 6]})
    assert stack_height(overview, 6) == 5  # Eight satellites, two to a row.
    assert draw_stack(overview, 5).lines()[1:] == ["    8┤█", "    6┤█▄░", "    4┤░█░", "    2┤░░░"]
