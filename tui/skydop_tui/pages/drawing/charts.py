"""Charts in SVG of a value over time, with its limit. Each value has an equal part of the axis."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_tui.canvas.scale import format_tick, whole_scale
from skydop_tui.pages.drawing.markup import tag
from skydop_tui.pages.drawing.time_axis import Bands, TimeAxis, stretched

_TOP = 22
_LEVELS = 1000
_TICK_GAP = 14
_FAR_LIMIT = 8  # A limit that many times off the values would flatten them, and is left out.
_TICKS = (1, 2, 5, 3, 1.5, 4, 6, 8, 1.2, 2.5)


class ChartScale(NamedTuple):
    """Where values lie on a chart. `ticks` may be labelled, the most wanted first."""

    share: Callable[[FloatArray], FloatArray]
    ticks: Sequence[float]
    limit: float


def dop_scale(dops: FloatArray, limit: float) -> ChartScale:
    """A logarithmic scale. Rare spikes run off its top."""
    finite = dops[np.isfinite(dops)]
    finite = finite if len(finite) else np.array([limit / 4, limit * 1.5])
    ceiling = min(max(3 * limit, 1.5 * float(np.quantile(finite, 0.9))), 1e6)
    near = [limit] if finite.min() / _FAR_LIMIT <= limit <= finite.max() * _FAR_LIMIT else []
    low, high = whole_scale(np.minimum(finite, ceiling), np.outer(near, [0.98, 1.02])).dops
    rounds = (round(n * 10.0**power, 4) for n in _TICKS for power in range(-2, 7))
    ticks = [*near, low, high, *(tick for tick in rounds if low < tick < high)]
    return ChartScale(lambda values: np.log(values / low) / math.log(high / low), ticks, limit)


def count_scale(counts: FloatArray, limit: int) -> ChartScale:
    """A scale from zero. A limit of 0 is none."""
    most = max(float(np.nanmax(counts, initial=0)), limit, 3) + 1
    step = next(n * 10**p for p in range(6) for n in (1, 2, 5) if 5 * n * 10**p >= most)
    top = step * math.ceil(most / step)
    ticks = [*[limit] * bool(limit), *range(0, top + 1, step)]
    return ChartScale(lambda values: values / top, ticks, limit)


def chart(
    axis: TimeAxis, title: str, values: FloatArray, scale: ChartScale, bands: Bands, height: int
) -> Element:
    """Values over shaded bands. The title tells of a limit or a peak that is off the scale."""
    shares, limit, finite = scale.share(values), scale.limit or None, np.isfinite(values)
    if limit and limit not in scale.ticks:
        title += f" (limit {limit:g})"
    if (shares[finite] > 1).any():
        title += f" (peaks at {format_tick(values[finite].max())})"
    rules: list[Element] = []
    labelled: list[float] = []
    for tick in scale.ticks:
        y = _TOP + height * (1 - float(scale.share(np.array(tick))))
        if all(abs(y - other) >= _TICK_GAP for other in labelled):
            labelled.append(y)
            text = f"{tick:g}" if len(f"{tick:g}") <= 4 else format_tick(tick)
            rules.append(tag("text", text, x=-5, y=y, dy=".35em", text_anchor="end"))
            rules.append(tag(f"line.{'limit' if tick == limit else 'grid'}", x2="100%", y1=y, y2=y))
    line = stretched(tag("path.line", d=_steps(shares)), _TOP, height, len(values), _LEVELS)
    shaded = axis.bands(bands, _TOP, height)
    label = tag("text.label", title, y=_TOP - 6)
    return axis.picture(title, _TOP + height, label, shaded, axis.grid(_TOP, height), rules, line)


def _steps(shares: FloatArray) -> str:
    """Path data that holds each value for its column, and breaks where one is not finite."""
    levels = np.round(_LEVELS * (1 - np.clip(shares, 0, 1.05)))
    levels[~np.isfinite(shares)] = np.nan
    starts = np.flatnonzero(np.diff(levels, prepend=np.nan) != 0).tolist()
    data, joined = [], False
    for start, stop in zip(starts, [*starts[1:], len(levels)], strict=True):
        if drawn := not math.isnan(level := levels[start]):
            if not joined:
                data.append(f"M{start} {int(level)}H{stop}")
            elif stop - start == 1:  # A slope, since steps this fine would look like fur.
                data.append(f"L{start + 0.5:g} {int(level)}")
            else:
                data.append(f"L{start} {int(level)}H{stop}")
        joined = drawn
    return "".join(data)
