"""The kinds of DOP, and a line chart of some of them over time."""

from collections.abc import Sequence

import numpy as np

from skydop_engine.accuracy.least_squares import Model
from skydop_engine.sky.forecast import Forecast
from skydop_tui.canvas.braille import DOTS_ACROSS
from skydop_tui.canvas.charts import Axes, Curve, line_chart
from skydop_tui.canvas.dop_bars import GUTTER
from skydop_tui.canvas.grid import Grid, StyledText
from skydop_tui.canvas.scale import Scale
from skydop_tui.canvas.symbols import NO_FIX

_MEANINGS = {
    "pdop": "position",
    "hdop": "horizontal",
    "vdop": "vertical",
    "tdop": "clock",
    "gdop": "position and clock",
}
COMPONENTS = tuple(_MEANINGS)
"""The kinds of DOP. Each is the name of an attribute of `DopSeries`, and of a role."""


def components_of(model: Model) -> tuple[str, ...]:
    """The kinds of DOP that a model has. Without a clock there is no TDOP or GDOP."""
    if model is Model.PAPER:
        return "pdop", "hdop", "vdop"
    return COMPONENTS


def title_of(component: str) -> list[StyledText]:
    """The name of a kind of DOP, and what it is the dilution of."""
    return [(component.upper(), f"{component}+bold"), (f" {_MEANINGS[component]}", "muted")]


def draw_dop_lines(forecast: Forecast, components: Sequence[str], scale: Scale, rows: int) -> Grid:
    """Chart some kinds of DOP in braille, with a vertical line at the present.

    The first is a solid line and any other is dotted. The top row marks the times with no fix,
    and those at which a value is above the scale.
    """
    row_gaps = rows - 1
    ticks = {row / row_gaps: label for row, label in scale.ticks(rows).items()}
    axes = Axes(GUTTER, forecast.columns, rows, x_range=(0, forecast.columns), top=1.0, ticks=ticks)
    x = (np.arange(DOTS_ACROSS * forecast.columns) + 0.5) / DOTS_ACROSS
    shares = [
        scale.share(forecast.worst(name, parts_per_column=DOTS_ACROSS)) for name in components
    ]
    curves: list[Curve] = []
    for component, own_shares in zip(components, shares, strict=True):
        heights = np.where(np.isinf(own_shares), np.nan, np.clip(own_shares, 0, 1))
        curves.append(Curve(x, heights, component, dotted=bool(curves)))
    grid = line_chart(axes, curves, upright_at=forecast.now_column + 0.5)

    top_edge_share = 1 + 0.5 / row_gaps
    for component, own_shares in zip(components, shares, strict=True):
        highest = own_shares.reshape(forecast.columns, DOTS_ACROSS).max(axis=1)
        for column in np.flatnonzero(highest > top_edge_share).tolist():
            mark = (NO_FIX, "poor") if np.isinf(highest[column]) else ("↑", component)
            grid.write_spans(GUTTER + column, 0, [mark])
    return grid
