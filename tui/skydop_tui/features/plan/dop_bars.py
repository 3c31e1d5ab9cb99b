"""One kind of DOP over a plan's span, as bars against the limit."""

import math

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_tui.canvas.dop_chart import title_of
from skydop_tui.canvas.grid import Grid, StyledText, first_fitting
from skydop_tui.canvas.scale import Scale, format_tick, whole_scale
from skydop_tui.canvas.symbols import NO_FIX
from skydop_tui.notation.numbers import format_dop

GUTTER = 6
EIGHTHS = " ▁▂▃▄▅▆▇█"
_NEAR_LIMIT = 0.5  # A limit may stretch the scale by this share of what the values need.
_NARROW_RATIO = 3  # Within this, round numbers at the ends would waste too much of the height.
_LEAST_RATIO = 1.25  # From bottom to top, so that a steady DOP looks steady.
_SPIKE_SHARE = 0.3  # The most height that goes to the values above the usual ones.


def scale_with_limit(dops: FloatArray, limit: float | None, rows: int) -> Scale:
    """A scale that holds every value, and the limit too unless that would flatten them.

    Spikes are squeezed into the top. A limit on the scale is one of its `dops`, and lies exactly
    at the middle of a row, where its rule is drawn.
    """
    values = np.sort(dops[np.isfinite(dops)])
    low, high = whole_scale(values).dops
    if len(values) and high < _NARROW_RATIO * low:
        widening = math.sqrt(max(_LEAST_RATIO * values[0] / values[-1], 1))
        low, high = float(values[0] / widening), float(values[-1] * widening)
    common = values[: len(values) * 4 // 5 + 1]
    usual = whole_scale(common[common <= 2 * values[len(values) // 2 :][:1]]).dops[-1]
    reach = (high / low) ** _NEAR_LIMIT
    if limit is not None and low / reach <= limit <= high * reach:
        low, high = min(low, limit), max(high, limit)
    else:
        limit = None
    shares = {low: 0.0, high: 1.0}
    if high > 2 * usual and Scale((low, high)).share(usual) < 1 - _SPIKE_SHARE:
        shares[usual] = 1 - _SPIKE_SHARE
    if limit is not None and low < limit < high and rows > 2:
        steps = rows - 1
        share = min(max(round(steps * float(_through(shares).share(limit))), 1), steps - 1) / steps
        shares = {dop: at for dop, at in shares.items() if (dop - limit) * (at - share) > 0}
        shares[limit] = share
    return _through(shares)


def _through(shares: dict[float, float]) -> Scale:
    return Scale(tuple(sorted(shares)), tuple(sorted(shares.values())))


def _labels(scale: Scale, rows: int) -> dict[int, str]:
    """The values at the middles of some rows, from the bottom up; round on a wide scale."""
    steps = max(rows - 1, 1)
    exact = {row: format_tick(scale.dop_at(row / steps)) for row in range(rows)}
    if scale.dops[-1] < _NARROW_RATIO * scale.dops[0]:
        return {row: label for row, label in exact.items() if rows < 9 or (steps - row) % 2 == 0}
    labels = {round(share * steps): label for share, label in scale.ticks(rows).items()}
    for row, label in exact.items():
        if not labels.keys() & {row - 1, row, row + 1}:
            labels[row] = f"{float(label):.2g}" if scale.dop_at(row / steps) < 10 else label
    return labels


def draw_dop_bars(dops: FloatArray, component: str, max_pdop: float, height: int) -> Grid:
    """Draw a bar for each DOP under a title. Infinity means no fix, and NaN is not planned.

    The limit is ruled across a chart of PDOP if it is on the scale, and is always in the title.
    """
    rows, limit = height - 1, max_pdop if component == "pdop" else None
    scale, grid = scale_with_limit(dops, limit, rows), Grid(GUTTER + len(dops), height)
    labels = _labels(scale, rows) if np.isfinite(dops).any() else {}
    for row in range(rows):
        label = labels.get(row, "")
        grid.write(0, rows - row, label.rjust(GUTTER - 1) + ("┤" if label else "│"), "muted")
    if limit in scale.dops:
        y = rows - round(float(scale.share(max_pdop)) * (rows - 1))
        label = f"{limit:g}" if len(f"{limit:g}") < GUTTER else format_tick(max_pdop)
        grid.write(0, y, f"{label:>{GUTTER - 1}}┤" + "╌" * len(dops), "warning")
    heights = np.round(scale.share(dops) * (rows - 1) * 8) + 4
    for x, (dop, eighths) in enumerate(zip(dops.tolist(), heights.tolist(), strict=True), GUTTER):
        if not math.isfinite(dop):
            grid.write(x, rows, NO_FIX * math.isinf(dop), "poor")
            continue
        role = component if limit is None else "good" if dop <= limit else "poor"
        full, rest = divmod(int(eighths), 8)
        for row, block in enumerate("█" * full + EIGHTHS[rest].strip()):
            grid.characters[rows - row][x], grid.roles[rows - row][x] = block, role
    grid.write_spans(0, 0, _title(dops, component, max_pdop, scale, grid.width))
    return grid


def _title(
    dops: FloatArray, component: str, limit: float, scale: Scale, width: int
) -> list[StyledText]:
    name, meaning = title_of(component)
    fixed, rule = dops[np.isfinite(dops)], (f"  limit {limit:g}", "warning")
    if component != "pdop":
        rule = f"  limit {limit:g} is on PDOP", "muted"
    elif limit in scale.dops:
        rule = f"  ╌ limit {limit:g}", "warning"
    elif len(fixed) and limit > scale.dops[-1]:
        rule = f"  limit {limit:g} is above the chart", "muted"
    elif len(fixed) and limit < scale.dops[0]:
        rule = f"  limit {limit:g} is below the chart", "warning"
    peak = [(f"  peak {format_dop(fixed.max())}", "text")] if len(fixed) else []
    gaps = [(f"  {NO_FIX} no fix", "poor")] * bool(np.isinf(dops).any())
    choices = [name, meaning, *peak, rule, *gaps], [name, *peak, rule, *gaps]
    return list(first_fitting(width, *choices, [name, rule, *gaps], [name, rule]))
