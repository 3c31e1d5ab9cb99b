"""Charts with axes, drawn by plotext into a grid, and the rows of a timeline."""

import re
from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.planning.span import Period, Span, covered_s
from skydop_tui.canvas.grid import Grid
from skydop_tui.notation.times import Calendar

_COLOUR = re.compile(r"\x1b\[([0-9;]*)m")


class Curve(NamedTuple):
    """A line on a chart. A y value that is not finite leaves a gap."""

    x: FloatArray
    y: FloatArray
    role: str


class Axes(NamedTuple):
    """A chart's size and scale. x runs edge to edge; y runs from 0 to `top` between row centres."""

    gutter: int
    columns: int
    rows: int
    x_range: tuple[float, float]
    top: float
    ticks: Mapping[float, str]

    def cell(self, x: float, y: float) -> tuple[int, int]:
        left, right = self.x_range
        column = min(max(int((x - left) / (right - left) * self.columns), 0), self.columns - 1)
        return self.gutter + column, self.rows - 1 - round(min(y / self.top, 1) * (self.rows - 1))


def even_axes(
    gutter: int, columns: int, rows: int, x_range: tuple[float, float], least_top: float
) -> Axes:
    """Axes whose y scale reaches `least_top`, with round tick values falling exactly on rows."""
    gaps = max(rows - 1, 1)
    sizes = (size * 10**power for power in range(12) for size in (1, 2, 3, 4, 5, 6, 8))
    fitting = [(size, int(gaps * size / least_top)) for size in sizes if size * gaps >= least_top]
    # Of the two finest spacings, the one that wastes less height.
    choices = [fitting[0], *(fit for fit in fitting[1:2] if 3 * fit[0] <= least_top)]
    tick, rows_per_tick = min(choices, key=lambda fit: fit[0] / fit[1])
    every = 2 if rows_per_tick == 1 and gaps > 8 else 1
    ticks = {float(n * tick): str(n * tick) for n in range(0, gaps // rows_per_tick + 1, every)}
    return Axes(gutter, columns, rows, x_range, gaps / rows_per_tick * tick, ticks)


def load_plotext() -> ModuleType:
    """Import plotext. That is slow, so the dashboard does it after its first frame."""
    import plotext

    plotext.terminal.limit(False, False)
    module: ModuleType = plotext
    return module


def line_chart(axes: Axes, curves: Sequence[Curve], upright_at: float | None = None) -> Grid:
    """Plot curves in braille, earlier ones on top, with a vertical line at x = `upright_at`."""
    plotext, roles = load_plotext(), ["muted", "grid"]
    figure = _figure(axes)
    if upright_at is not None:
        figure.line(upright_at, "vertical", pixel=roles.index("grid"))
    for x, y, role in reversed(curves):
        shown = np.flatnonzero(np.isfinite(y))
        if not len(shown):
            continue
        roles.append(role)
        marker = plotext.marker("braille", len(roles) - 1)
        heights = np.minimum(y[shown], 2 * axes.top)
        signal = figure.signal(x[shown].tolist(), heights.tolist(), marker=marker)
        signal.lines()
        for after_gap in np.flatnonzero(np.diff(shown) > 1).tolist():
            signal.line(after_gap + 1, False)
        figure.draw(signal)
    return _grid_of(figure.build().string(), axes, roles)


def bar_chart(axes: Axes, heights: Sequence[float], role: str) -> Grid:
    """Plot bar n between x = n and n + 1. Bars of zero height are left out."""
    figure = _figure(axes)
    marker = load_plotext().marker("full", 1)
    for index, height in enumerate(heights):
        if height:
            x = index + 0.5
            figure.draw(figure.rectangle((x - 0.3, x + 0.3), (0, height), marker=marker))
    return _grid_of(figure.build().string(), axes, ["muted", role])


def _figure(axes: Axes) -> Any:  # noqa: ANN401 - plotext has no types
    figure = load_plotext().figure
    figure.clear()
    figure.theme("colorless")
    figure.plot_size(axes.gutter + axes.columns, axes.rows)
    figure.axes(False)
    figure.axes(True, axis="y", side="left")
    figure.ruler("x").alignment(lim="edge").lim(*axes.x_range).ticks([])
    figure.ruler("y").alignment(lim="center").lim(0, axes.top)
    labels = [label.rjust(axes.gutter - 1) for label in axes.ticks.values()]
    figure.ruler("y").ticks(list(axes.ticks), labels)
    return figure


def _grid_of(coloured: str, axes: Axes, roles: Sequence[str]) -> Grid:
    """Parse plotext's coloured output. Each colour number is an index into `roles`."""
    grid = Grid(axes.gutter + axes.columns, axes.rows)
    for y, line in enumerate(coloured.split("\n")):
        x, role = 0, roles[0]
        for index, piece in enumerate(_COLOUR.split(line)):
            if index % 2 == 0:
                x = grid.write(x, y, piece, role)
            else:
                role = roles[int(piece[5:]) if piece.startswith("38;5;") else 0]
    return grid


def good_time(windows_s: list[Period], span: Span, columns: int) -> Grid:
    """A row that marks each column as good, partly good or not, and is blank out of hours."""
    grid = Grid(columns, 1)
    bounds_s = np.linspace(span.start_s, span.end_s, columns + 1)
    good_s = np.diff(covered_s(windows_s, bounds_s))
    planned_s = np.diff(covered_s(span.periods_s, bounds_s))
    for column in np.flatnonzero(span.planned_columns(columns)).tolist():
        share = good_s[column] / planned_s[column]
        mark = (
            ("━", "good") if share > 1 - 1e-6 else ("╌", "muted") if share > 1e-6 else ("·", "grid")
        )
        grid.write(column, 0, *mark)
    return grid


def time_axis(span: Span, gutter: int, columns: int, calendar: Calendar) -> Grid:
    """The zone, then the times. It names the zone again at its end if the clocks change."""
    grid = Grid(gutter + columns, 1)
    free_from = grid.write(0, 0, calendar.zone_label(span.start_s)[: gutter - 1], "heading") + 1
    for time_s, label in calendar.ticks(span.start_s, span.end_s, columns // 7):
        x = gutter + int(span.column_of(time_s, columns))
        if x >= free_from and x + len(label) < grid.width:
            free_from = grid.write_spans(x, 0, [("╵", "grid"), (label, "muted")])
    if (later := calendar.zone_label(span.end_s - 1)) != calendar.zone_label(span.start_s):
        grid.write(grid.width - 7, 0, later[:6].rjust(7), "heading")
    return grid
