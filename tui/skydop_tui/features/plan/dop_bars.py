"""One kind of DOP over a plan's span, as bars against the limit."""

import math
from collections.abc import Sequence

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_tui.canvas.dop_chart import title_of
from skydop_tui.canvas.grid import Grid, StyledText, first_fitting
from skydop_tui.canvas.scale import Scale, format_tick, whole_scale
from skydop_tui.canvas.symbols import NO_FIX
from skydop_tui.notation.numbers import format_dop

GUTTER = 6
"""The columns on the left of each of a plan's charts, for its labels and its axis."""
EIGHTHS = " ▁▂▃▄▅▆▇█"
"""A cell filled from the bottom, by the number of eighths."""

_NEAR_LIMIT = 0.5  # A limit may stretch the scale by this share of what the values need.
_NARROW_RATIO = 3  # Within this, round numbers at the ends would waste too much of the height.
_LEAST_RATIO = 1.25  # From bottom to top, so that a steady DOP looks steady.
_USUAL_PERCENTILE = 80
_SPIKE_RATIO = 2  # A spike is more than this many times the usual values.
_SPIKE_SHARE = 0.3  # The most height that goes to the values above the usual ones.
_CROWDED_ROWS = 9  # From this height on, a narrow scale has a label on every other row only.


def scale_with_limit(dops: FloatArray, limit: float | None, rows: int) -> Scale:
    """A scale that holds every value, and the limit too unless that would flatten them.

    Spikes are squeezed into the top. A limit on the scale is one of its `dops`, and lies exactly
    at the middle of a row, where its rule is drawn.
    """
    sorted_dops = np.sort(dops[np.isfinite(dops)])
    low, high = _ends(sorted_dops)
    reach = (high / low) ** _NEAR_LIMIT
    if limit is not None and low / reach <= limit <= high * reach:
        low, high = min(low, limit), max(high, limit)

    share_by_dop = {low: 0.0, high: 1.0}
    usual = _top_of_usual(sorted_dops)
    usual_share = 1 - _SPIKE_SHARE
    if high > _SPIKE_RATIO * usual and Scale((low, high)).share(usual) < usual_share:
        share_by_dop[usual] = usual_share

    if limit is not None and low < limit < high and rows > 2:
        share_by_dop = _with_limit_on_a_row(share_by_dop, limit, rows)
    return _scale_through(share_by_dop)


def _ends(sorted_dops: FloatArray) -> tuple[float, float]:
    """The bottom and the top of a scale: round numbers, unless the values lie close together."""
    low, high = whole_scale(sorted_dops).dops
    if not len(sorted_dops) or high >= _NARROW_RATIO * low:
        return low, high
    lowest, highest = float(sorted_dops[0]), float(sorted_dops[-1])
    widening = math.sqrt(max(_LEAST_RATIO * lowest / highest, 1))
    return lowest / widening, highest * widening


def _top_of_usual(sorted_dops: FloatArray) -> float:
    """A round DOP that most of the values do not exceed, and that is near their median."""
    count = len(sorted_dops)
    usual = sorted_dops[: count * _USUAL_PERCENTILE // 100 + 1]
    if count:
        median = sorted_dops[count // 2]
        usual = usual[usual <= _SPIKE_RATIO * median]
    return whole_scale(usual).dops[-1]


def _with_limit_on_a_row(
    share_by_dop: dict[float, float], limit: float, rows: int
) -> dict[float, float]:
    """The points of a scale, bent so that the limit lies at the middle of an inner row."""
    row_gaps = rows - 1
    nearest_row = round(row_gaps * float(_scale_through(share_by_dop).share(limit)))
    limit_share = min(max(nearest_row, 1), row_gaps - 1) / row_gaps

    # A point that the limit has moved past is dropped, so that the scale still rises.
    bent = {limit: limit_share}
    for dop, share in share_by_dop.items():
        below = dop < limit and share < limit_share
        above = dop > limit and share > limit_share
        if below or above:
            bent[dop] = share
    return bent


def _scale_through(share_by_dop: dict[float, float]) -> Scale:
    return Scale(tuple(sorted(share_by_dop)), tuple(sorted(share_by_dop.values())))


def _labels(scale: Scale, rows: int) -> dict[int, str]:
    """The values at the middles of some rows, from the bottom up; round on a wide scale."""
    row_gaps = max(rows - 1, 1)
    dop_by_row = {row: scale.dop_at(row / row_gaps) for row in range(rows)}
    if scale.dops[-1] < _NARROW_RATIO * scale.dops[0]:
        rows_per_label = 2 if rows >= _CROWDED_ROWS else 1
        from_the_top = range(rows - 1, -1, -rows_per_label)
        return {row: format_tick(dop_by_row[row]) for row in from_the_top}

    labels = {round(share * row_gaps): label for share, label in scale.ticks(rows).items()}
    # Where round numbers leave a long gap, a row gets its own value.
    for row, dop in dop_by_row.items():
        if {row - 1, row, row + 1}.isdisjoint(labels):
            label = format_tick(dop)
            labels[row] = f"{float(label):.2g}" if dop < 10 else label
    return labels


def draw_dop_bars(dops: FloatArray, component: str, max_pdop: float, height: int) -> Grid:
    """Draw a bar for each DOP under a title. Infinity means no fix, and NaN is not planned.

    The limit is ruled across a chart of PDOP if it is on the scale, and is always in the title.
    """
    rows = height - 1
    limit = max_pdop if component == "pdop" else None
    scale = scale_with_limit(dops, limit, rows)

    grid = Grid(GUTTER + len(dops), height)
    grid.write_spans(0, 0, _title(dops, component, max_pdop, scale, grid.width))
    labels = _labels(scale, rows) if np.isfinite(dops).any() else {}
    for row in range(rows):
        axis = f"{labels[row]}┤" if row in labels else "│"
        grid.write(0, rows - row, axis.rjust(GUTTER), "muted")
    if limit in scale.dops:
        limit_row = round(float(scale.share(max_pdop)) * (rows - 1))
        grid.write(0, rows - limit_row, _limit_rule(max_pdop, len(dops)), "warning")

    # The scale runs between the middles of the lowest and the highest row, 4 eighths up.
    heights_eighths = np.round(scale.share(dops) * (rows - 1) * 8) + 4
    for column, dop in enumerate(dops.tolist()):
        x = GUTTER + column
        if math.isinf(dop):
            grid.write(x, rows, NO_FIX, "poor")
        elif not math.isnan(dop):
            role = component
            if limit is not None:
                role = "good" if dop <= limit else "poor"
            blocks = bar_blocks(int(heights_eighths[column]))
            write_upwards(grid, x, [(block, role) for block in blocks])
    return grid


def bar_blocks(height_eighths: int) -> str:
    """The characters of a solid bar, from the bottom up. The height is in eighths of a row."""
    full_rows, eighths = divmod(height_eighths, 8)
    blocks = "█" * full_rows
    return blocks + EIGHTHS[eighths] if eighths else blocks


def write_upwards(grid: Grid, x: int, cells: Sequence[StyledText]) -> None:
    """Fill a column from the bottom. Each cell is one narrow character, and all must fit."""
    for rows_up, (character, role) in enumerate(cells):
        y = grid.height - 1 - rows_up
        grid.characters[y][x] = character
        grid.roles[y][x] = role


def _limit_rule(limit: float, columns: int) -> str:
    """The limit's label on the axis, and a dashed line across the chart."""
    label = f"{limit:g}"
    if len(label) >= GUTTER:
        label = format_tick(limit)
    return f"{label}┤".rjust(GUTTER) + "╌" * columns


def _title(
    dops: FloatArray, component: str, limit: float, scale: Scale, width: int
) -> Sequence[StyledText]:
    """The kind of DOP, its peak, the limit and the mark of no fix, as far as they fit."""
    name, meaning = title_of(component)
    finite = dops[np.isfinite(dops)]
    limit_key = _limit_key(component, limit, scale, has_bars=len(finite) > 0)
    peak = [(f"  peak {format_dop(float(finite.max()))}", "text")] if len(finite) else []
    no_fix_key = [(f"  {NO_FIX} no fix", "poor")] if np.isinf(dops).any() else []
    return first_fitting(
        width,
        [name, meaning, *peak, limit_key, *no_fix_key],
        [name, *peak, limit_key, *no_fix_key],
        [name, limit_key, *no_fix_key],
        [name, limit_key],
    )


def _limit_key(component: str, limit: float, scale: Scale, *, has_bars: bool) -> StyledText:
    """The limit in the title, with the reason if it has no rule on the chart."""
    text = f"limit {limit:g}"
    if component != "pdop":
        return f"  {text} is on PDOP", "muted"
    if limit in scale.dops:
        return f"  ╌ {text}", "warning"
    if has_bars and limit > scale.dops[-1]:
        return f"  {text} is above the chart", "muted"
    if has_bars and limit < scale.dops[0]:
        return f"  {text} is below the chart", "warning"
    return f"  {text}", "warning"
