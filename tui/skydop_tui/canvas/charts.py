"""Charts with axes, drawn by plotext into a grid, and the rows of a timeline."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
lazy import plotext  # It is slow to import, so the dashboard waits until after its first frame.

from skydop_engine.arrays import FloatArray
from skydop_engine.planning.span import Period, Span, covered_s
from skydop_tui.canvas.grid import Cell, Grid
from skydop_tui.notation.times import Calendar

_SGR_SEQUENCE = re.compile(r"\x1b\[([0-9;]*)m")
_INDEXED_FOREGROUND = "38;5;"  # In an SGR sequence, this comes before a colour's number.
_ROUND_STEPS = tuple(digit * 10**power for power in range(12) for digit in (1, 2, 3, 4, 5, 6, 8))
_MOST_CROWDED_GAPS = 8  # A taller chart does not label every row.
_BAR_HALF_WIDTH = 0.3
_SHARE_TOLERANCE = 1e-6
_TIME_LABEL_COLUMNS = 7  # A time or a zone, with the mark or the space before it.


class Curve(NamedTuple):
    """A line on a chart. `x` and `y` have shape (N,); a y that is not finite leaves a gap."""

    x: FloatArray
    y: FloatArray
    role: str
    dotted: bool = False
    """Whether only every other point is drawn, so that it differs without colour too."""


class Axes(NamedTuple):
    """A chart's size and scale, with `gutter` columns on its left for the labels in `ticks`.

    x runs from edge to edge. y runs from 0, in the middle of the bottom row, to `top`, in the
    middle of the top row.
    """

    gutter: int
    columns: int
    rows: int
    x_range: tuple[float, float]
    top: float
    ticks: Mapping[float, str]

    def cell(self, x: float, y: float) -> Cell:
        """The cell of a point. One beyond the sides or the top is put on that edge."""
        left, right = self.x_range
        column = int((x - left) / (right - left) * self.columns)
        column = min(max(column, 0), self.columns - 1)

        bottom_row = self.rows - 1
        rows_up = round(min(y / self.top, 1) * bottom_row)
        return self.gutter + column, bottom_row - rows_up


def even_axes(
    gutter: int, columns: int, rows: int, x_range: tuple[float, float], least_top: float
) -> Axes:
    """Axes whose y scale reaches `least_top`, with round tick values falling exactly on rows."""
    row_gaps = max(rows - 1, 1)
    step, rows_per_step = _tick_spacing(row_gaps, least_top)

    crowded = rows_per_step == 1 and row_gaps > _MOST_CROWDED_GAPS
    steps_per_label = 2 if crowded else 1
    step_count = row_gaps // rows_per_step
    values = [index * step for index in range(0, step_count + 1, steps_per_label)]
    ticks = {float(value): str(value) for value in values}

    top = row_gaps / rows_per_step * step
    return Axes(gutter, columns, rows, x_range, top, ticks)


def _tick_spacing(row_gaps: int, least_top: float) -> tuple[int, int]:
    """A round step between ticks, and how many rows it takes.

    It is the finest step that fits, or the next if that wastes less height and fits three times.
    """
    steps = [step for step in _ROUND_STEPS if step * row_gaps >= least_top]
    candidates = steps[:1]
    if len(steps) > 1 and 3 * steps[1] <= least_top:
        candidates.append(steps[1])

    def rows_for(step: int) -> int:
        return int(row_gaps * step / least_top)

    best = min(candidates, key=lambda step: step / rows_for(step))
    return best, rows_for(best)


def load_plotext() -> None:
    """Import plotext, and let it draw charts of any size."""
    plotext.terminal.limit(False, False)


def line_chart(axes: Axes, curves: Sequence[Curve], upright_at: float | None = None) -> Grid:
    """Plot curves in braille, earlier ones on top, with a vertical line at x = `upright_at`."""
    figure = _empty_figure(axes)
    roles = ["muted", "grid"]
    if upright_at is not None:
        figure.line(upright_at, "vertical", pixel=roles.index("grid"))

    for curve in reversed(curves):
        finite = np.flatnonzero(np.isfinite(curve.y))
        if curve.dotted:
            finite = finite[finite % 2 == 0]
        if not len(finite):
            continue
        marker = plotext.marker("braille", len(roles))
        roles.append(curve.role)

        heights = np.minimum(curve.y[finite], 2 * axes.top)
        signal = figure.signal(curve.x[finite].tolist(), heights.tolist(), marker=marker)
        signal.lines()
        for before_gap in np.flatnonzero(np.diff(finite) > 1).tolist():
            signal.line(before_gap + 1, False)  # Do not join this point to the one before.
        figure.draw(signal)

    return _grid_of(figure.build().string(), axes, roles)


def bar_chart(axes: Axes, heights: Sequence[float], role: str) -> Grid:
    """Plot bar n between x = n and n + 1. Bars of zero height are left out."""
    figure = _empty_figure(axes)
    roles = ["muted", role]
    marker = plotext.marker("full", 1)

    for index, height in enumerate(heights):
        if height:
            middle = index + 0.5
            sides = middle - _BAR_HALF_WIDTH, middle + _BAR_HALF_WIDTH
            figure.draw(figure.rectangle(sides, (0, height), marker=marker))

    return _grid_of(figure.build().string(), axes, roles)


def _empty_figure(axes: Axes) -> Any:  # noqa: ANN401 - plotext has no types
    """Clear plotext's one figure, and give it a y axis on the left and no other."""
    load_plotext()
    figure = plotext.figure
    figure.clear()
    figure.theme("colorless")
    figure.plot_size(axes.gutter + axes.columns, axes.rows)
    figure.axes(False)
    figure.axes(True, axis="y", side="left")

    left, right = axes.x_range
    figure.ruler("x").alignment(lim="edge").lim(left, right).ticks([])
    figure.ruler("y").alignment(lim="center").lim(0, axes.top)
    labels = [label.rjust(axes.gutter - 1) for label in axes.ticks.values()]
    figure.ruler("y").ticks(list(axes.ticks), labels)
    return figure


def _grid_of(coloured: str, axes: Axes, roles: Sequence[str]) -> Grid:
    """Parse plotext's output. A colour's number indexes `roles`; plain text has the first."""
    grid = Grid(axes.gutter + axes.columns, axes.rows)
    for y, line in enumerate(coloured.split("\n")):
        # The split gives text and the parameters of escape sequences in turn.
        fields = _SGR_SEQUENCE.split(line)
        x = grid.write(0, y, fields[0], roles[0])
        for parameters, text in zip(fields[1::2], fields[2::2], strict=True):
            colour = 0
            if parameters.startswith(_INDEXED_FOREGROUND):
                colour = int(parameters.removeprefix(_INDEXED_FOREGROUND))
            x = grid.write(x, y, text, roles[colour])
    return grid


def good_time(windows_s: list[Period], span: Span, columns: int) -> Grid:
    """A row that shows whether windows cover all, some or none of each column's time.

    Columns outside the working hours are blank.
    """
    bounds_s = np.linspace(span.start_s, span.end_s, columns + 1)
    good_s = np.diff(covered_s(windows_s, bounds_s))
    planned_s = np.diff(covered_s(span.periods_s, bounds_s))

    grid = Grid(columns, 1)
    for column in np.flatnonzero(span.planned_columns(columns)).tolist():
        good_share = good_s[column] / planned_s[column]
        if good_share > 1 - _SHARE_TOLERANCE:
            grid.write(column, 0, "━", "good")
        elif good_share > _SHARE_TOLERANCE:
            grid.write(column, 0, "╌", "muted")
        else:
            grid.write(column, 0, "·", "grid")
    return grid


def time_axis(span: Span, gutter: int, columns: int, calendar: Calendar) -> Grid:
    """A row of times, after the zone's name. If the clocks change, it ends with the new name."""
    grid = Grid(gutter + columns, 1)
    first_zone = calendar.zone_label(span.start_s)
    free_from = grid.write(0, 0, first_zone[: gutter - 1], "heading") + 1

    for time_s, label in calendar.ticks(span.start_s, span.end_s, columns // _TIME_LABEL_COLUMNS):
        x = gutter + int(span.column_of(time_s, columns))
        if x >= free_from and x + len(label) < grid.width:
            free_from = grid.write_spans(x, 0, [("╵", "grid"), (label, "muted")])

    last_zone = calendar.zone_label(span.end_s - 1)
    if last_zone != first_zone:
        label = last_zone[: _TIME_LABEL_COLUMNS - 1].rjust(_TIME_LABEL_COLUMNS)
        grid.write(grid.width - _TIME_LABEL_COLUMNS, 0, label, "heading")
    return grid
