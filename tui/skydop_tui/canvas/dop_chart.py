"""A chart of one kind of DOP over time, on a scale that clips no peak."""

import numpy as np

from skydop_engine.accuracy.dop import DopSeries
from skydop_engine.accuracy.least_squares import Model
from skydop_tui.canvas.charts import Axes, Curve, line_chart
from skydop_tui.canvas.grid import Grid, StyledText
from skydop_tui.canvas.scale import Scale
from skydop_tui.canvas.symbols import NO_FIX

COMPONENTS = ("pdop", "hdop", "vdop", "tdop", "gdop")
_MEANINGS = ("position", "horizontal", "vertical", "clock", "position and clock")


def components_of(model: Model) -> tuple[str, ...]:
    """The kinds of DOP that a model has. Without a clock there is no TDOP or GDOP."""
    return COMPONENTS[:3] if model is Model.PAPER else COMPONENTS


def title_of(component: str) -> list[StyledText]:
    """The name of a kind of DOP, and what it is the dilution of."""
    meaning = _MEANINGS[COMPONENTS.index(component)]
    return [(component.upper(), f"{component}+bold"), (f" {meaning}", "muted")]


def draw_dop_chart(
    series: DopSeries,
    component: str,
    scale: Scale,
    size: tuple[int, int],
    gutter: int,
    now: float | None = None,
) -> Grid:
    """Chart two epochs to a column under a title, with an upright at column `now`.

    Columns with no fix are marked along the bottom.
    """
    width, height = size
    columns, rows = width - gutter, height - 1
    axes = Axes(gutter, columns, rows, (0, columns), 1.0, scale.ticks(rows))
    grid = Grid(width, height)
    grid.write_spans(0, 0, title_of(component))
    curve = Curve(
        (np.arange(2 * columns) + 0.5) / 2, scale.share(getattr(series, component)), component
    )
    grid.paste(0, 1, line_chart(axes, [curve], now))
    for column in np.flatnonzero(~series.worst_of_every(2).fix).tolist():
        grid.write(gutter + column, rows, NO_FIX, "poor")
    return grid
