"""The scales of DOP charts, and the bars that are drawn on them."""

import numpy as np

from skydop_tui.canvas.scale import Scale, usual_scale, whole_scale
from skydop_tui.canvas.sparkline import GUTTER, draw_pdop_bars


def test_bars_double_in_value_with_each_row_of_a_logarithmic_scale():
    pdops = np.array([2, 0.5, 2, 2**1.5, 8, 9, np.inf, np.nan])
    grid = draw_pdop_bars(pdops, 3, now_column=1, scale=Scale((1.0, 8.0)))
    assert [line[:GUTTER] for line in grid.lines()] == [
        " 5.7┤",
        " 2.8┤",
        "1.41┤",
    ]  # 2^2.5 and so on.
    columns = ["".join(row[x] for row in grid.characters) for x in range(GUTTER, grid.width)]
    assert columns == ["  ▓", "  ▁", "  █", " ▄█", "███", "▲██", "  ×", "   "]


def test_a_steady_dop_is_not_blown_up_and_a_whole_scale_clips_nothing():
    noise = np.linspace(1.5, 1.52, 100)
    assert np.ptp(usual_scale(noise).share(noise)) < 0.07  # ln(1.52 / 1.5) / ln(1.25) is 0.06.
    assert whole_scale(np.array([1.3, np.nan]), np.array([47.0])).dops == (1.2, 50)


def test_a_narrow_scale_is_labelled_between_its_round_numbers():
    assert list(Scale((1.2, 1.5)).ticks(10).values()) == ["1.2", "1.3", "1.4", "1.5"]
