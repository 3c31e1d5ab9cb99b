"""The scale of DOP charts, and the bars that are drawn on it."""

import re

import numpy as np
import pytest

from charts import bar_heights
from skydop_tui.canvas.ascii import to_ascii
from skydop_tui.canvas.dop_bars import GUTTER, BarStyle, draw_dop_bars
from skydop_tui.canvas.grid import Box
from skydop_tui.canvas.scale import Scale, scale_for


def columns_of(grid):
    return ["".join(row[x] for row in grid.characters) for x in range(GUTTER, grid.width)]


def random_dops(rng):
    return rng.uniform(0.1, 5) * np.exp(rng.exponential(rng.uniform(0.01, 2), 40))


def test_each_row_from_1_to_8_doubles_the_value():
    grid = draw_dop_bars(np.array([1, 2**0.5, 2, 4, 8, np.inf, np.nan]), Scale(1, 8), 4, BarStyle())
    assert [line[:GUTTER] for line in grid.lines()] == ["  8┤", "  4┤", "  2┤", "  1┤"]
    assert columns_of(grid) == ["   ▄", "   █", "  ▄█", " ▄▓▓", "▄▒▒▒", "××××", "    "]


def test_good_fair_and_poor_differ_without_colour_even_in_ascii_and_in_one_row():
    for rows in (1, 2, 5):
        grid = draw_dop_bars(np.array([2.9, 3.1, 6.1]), Scale(2, 80), rows, BarStyle())
        assert len(set(to_ascii(grid.lines()[-1][GUTTER:]))) == 3


def test_a_peak_beyond_the_top_fills_its_column_and_shows_its_value():
    dops = np.array([1.5] * 6 + [47.0] + [1.5] * 6)
    grid = draw_dop_bars(dops, Scale(1, 8), 4, BarStyle())
    assert columns_of(grid)[6] == "▒▒▒▒"
    assert "▒ 47" in grid.lines()[0]


def test_a_wide_peak_with_no_room_beside_it_has_its_value_on_it():
    grid = draw_dop_bars(np.array([47.0] * 8), Scale(1, 8), 4, BarStyle())
    assert grid.lines()[0][GUTTER:] == "47▒▒▒▒▒▒"


def test_a_worse_dop_is_never_drawn_shorter():
    rng = np.random.default_rng(3)
    for _ in range(300):
        dops = np.append(random_dops(rng), np.inf)
        grid = draw_dop_bars(dops, scale_for(dops), int(rng.integers(2, 12)), BarStyle())
        heights = np.array(bar_heights(grid, Box(GUTTER, 0, len(dops), grid.height)))
        assert (np.diff(heights[np.argsort(dops)]) >= 0).all()


def test_any_scale_spans_a_factor_of_two_and_has_ticks_of_two_digits_where_they_belong():
    rng = np.random.default_rng(4)
    for _ in range(300):
        dops = random_dops(rng)
        scale = scale_for(dops).holding(dops[0])
        rows = int(rng.integers(2, 25))
        assert scale.low <= dops[0] <= scale.high
        assert scale.high >= 2 * scale.low
        ticks = scale.ticks(rows)
        assert {0, rows - 1} <= set(ticks)
        for row, label in ticks.items():
            assert len(re.findall(r"\d", label)) <= 2
            value = float(label.replace("k", "e3").replace("M", "e6"))
            height_rows = (rows - 1) * np.log(value / scale.low) / np.log(scale.high / scale.low)
            assert height_rows == pytest.approx(row, abs=0.25)


@pytest.mark.parametrize(
    ("lowest", "highest", "scale"),
    [(0.86, 1.06, (0.8, 1.6)), (1.26, 7.64, (1, 8)), (1.6, 2.5, (1.5, 3)), (4, 5, (2, 5))],
)
def test_a_scale_runs_between_the_nearest_round_numbers(lowest, highest, scale):
    assert scale_for(np.linspace(lowest, highest, 50)) == scale


def test_a_rare_peak_leaves_the_chart_until_it_is_the_present_value():
    scale = scale_for(np.array([1.4] * 50 + [300.0]))
    assert (scale, scale.holding(9), scale.holding(15)) == ((1, 10), (1, 10), (1, 20))


def test_a_scale_can_be_stretched_to_put_a_limit_on_a_row():
    # 6 is on the fourth row of five if each row is 6^(1/3) times the one below.
    assert Scale(1, 8).through(6, rows=5) == pytest.approx((1, 6 ** (4 / 3)))
