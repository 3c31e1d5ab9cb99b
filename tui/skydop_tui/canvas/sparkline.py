"""A forecast of the DOP as bars over a time axis, on a scale that suits the scene and stays put."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from skydop_engine.accuracy.dop import Dop, NoFix
from skydop_engine.geodesy.timescales import HOUR_S
from skydop_engine.sky.forecast import SPAN_S, Forecast, column_of_now
from skydop_tui.canvas.dop_bars import GUTTER, BarStyle, draw_dop_bars
from skydop_tui.canvas.grid import Box, Grid, Hotspot
from skydop_tui.canvas.scale import Scale, scale_for

EVENT_MARK = "▲"
_NOW_LABEL = "now↑"
_HOURS_AHEAD = 5


@lru_cache(maxsize=4)
def usual_scale(components: tuple[str, ...], *forecasts: Forecast) -> Scale:
    """One scale for some kinds of DOP in some forecasts, from the usual day of each."""
    return scale_for(*(getattr(one.usual, name) for one in forecasts for name in components))


def draw_forecast_bars(
    forecast: Forecast,
    component: str,
    scale: Scale,
    rows: int,
    known: Iterable[tuple[float, Dop | NoFix]] = (),
) -> Grid:
    """The worst of one kind of DOP in each column's time, as bars that can be clicked.

    `known` has the times and DOPs that the screen states elsewhere. They may fall between the
    forecast's samples, and no bar may be lower than they are.
    """
    worst = forecast.worst(component)
    for time_s, dop in known:
        column = forecast.column_at(time_s)
        if column is not None:
            value = getattr(dop, component) if isinstance(dop, Dop) else math.inf
            worst[column] = max(worst[column], value)
    return _draw_bars(forecast, tuple(worst.tolist()), component, scale, rows)


@lru_cache(maxsize=4)
def _draw_bars(
    forecast: Forecast, dops: tuple[float, ...], component: str, scale: Scale, rows: int
) -> Grid:
    style = BarStyle(component, now_column=forecast.now_column)
    grid = draw_dop_bars(np.array(dops), scale, rows, style)
    grid.hotspots.append(time_hotspot(forecast, rows))
    return grid


def time_hotspot(forecast: Forecast, rows: int) -> Hotspot:
    """A hotspot over a forecast's columns. A click sets the clock to the middle of a column."""
    middles = forecast.first_column + np.arange(forecast.columns) + 0.5
    times_s = middles * SPAN_S / forecast.columns
    return Hotspot(Box(GUTTER, 0, forecast.columns, rows), "time", np.round(times_s).tolist())


@lru_cache(maxsize=4)
def draw_time_axis(columns: int, event_column: int | None = None) -> Grid:
    """The row below a forecast: "now", the mark of an event, and the hours that have room."""
    grid = Grid(GUTTER + columns, 1)
    now_x = GUTTER + column_of_now(columns)
    grid.write(now_x + 1 - len(_NOW_LABEL), 0, _NOW_LABEL, "strong")
    if event_column is not None:
        grid.write(GUTTER + event_column, 0, EVENT_MARK, "accent+bold")

    def label_if_free(x: int, text: str) -> None:
        with_margins = grid.characters[0][max(x - 1, 0) : x + len(text) + 1]
        if x >= 0 and set(with_margins) == {" "}:
            grid.write(x, 0, text, "muted")

    last = f"+{_HOURS_AHEAD}h"
    label_if_free(grid.width - len(last), last)
    # On a narrow chart the first label moves into the gutter, to stay clear of "now".
    label_if_free(min(GUTTER, now_x - len(_NOW_LABEL) - len("-1h")), "-1h")
    for hours in range(1, _HOURS_AHEAD):
        label = f"+{hours}h"
        hour_x = now_x + round(hours * HOUR_S / SPAN_S * columns)
        label_if_free(hour_x - len(label) // 2, label)
    return grid
