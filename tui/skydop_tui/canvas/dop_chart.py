"""A line chart of one kind of DOP over time."""

import numpy as np

from skydop_engine.accuracy.dop import DopSeries
from skydop_engine.accuracy.least_squares import Model
from skydop_tui.canvas.braille import DOTS_ACROSS
from skydop_tui.canvas.charts import Axes, Curve, line_chart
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


def draw_dop_chart(
    series: DopSeries,
    component: str,
    scale: Scale,
    size: tuple[int, int],
    gutter: int,
    now: float | None = None,
) -> Grid:
    """Chart a series under a title, with a vertical line at column `now`.

    The series has two epochs to a column, one for each braille dot. Columns with no fix are
    marked along the bottom.
    """
    width, height = size
    columns, rows = width - gutter, height - 1
    axes = Axes(gutter, columns, rows, x_range=(0, columns), top=1.0, ticks=scale.ticks(rows))
    x = (np.arange(DOTS_ACROSS * columns) + 0.5) / DOTS_ACROSS
    y = scale.share(getattr(series, component))

    grid = Grid(width, height)
    grid.write_spans(0, 0, title_of(component))
    grid.paste(0, 1, line_chart(axes, [Curve(x, y, component)], now))

    has_fix = series.worst_of_every(DOTS_ACROSS).fix
    for column in np.flatnonzero(~has_fix).tolist():
        grid.write(gutter + column, height - 1, NO_FIX, "poor")
    return grid
