"""Charts in SVG of a value over time, with its limit. Each value has an equal part of the axis."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.planning.span import Period
from skydop_tui.canvas.scale import format_tick, whole_scale
from skydop_tui.pages.markup import tag
from skydop_tui.pages.time_axis import TimeAxis

Bands = Mapping[str, Sequence[Period]]
"""Periods to shade, by the class that they are drawn with."""
_TOP = 22
_LEVELS = 1000
_TICK_GAP = 15
_FAR_LIMIT = 8  # A limit that many times off the values would flatten them, and is left out.
_TICKS = (1, 2, 5, 3, 1.5, 4, 8, 1.2, 2.5)


class _Scale(NamedTuple):
    share: Callable[[FloatArray], FloatArray]
    ticks: Sequence[float]
    """The values that may be labelled, the most wanted first."""


def periods_where(axis: TimeAxis, columns: BoolArray) -> list[Period]:
    edges = np.flatnonzero(np.diff(columns, prepend=False, append=False)) / len(columns)
    times_s = (axis.start_s + edges * (axis.end_s - axis.start_s)).tolist()
    return list(zip(times_s[::2], times_s[1::2], strict=True))


def dop_chart(
    axis: TimeAxis, title: str, dops: FloatArray, limit: float, bands: Bands, height: int
) -> Element:
    """A DOP on a logarithmic scale. Rare spikes run off the top, which the title then says."""
    finite = dops[np.isfinite(dops)]
    finite = finite if len(finite) else np.array([limit / 4, limit * 1.5])
    ceiling = min(max(3 * limit, 1.5 * float(np.quantile(finite, 0.9))), 1e6)
    near = bool(finite.min() / _FAR_LIMIT <= limit <= finite.max() * _FAR_LIMIT)
    scale = whole_scale(np.minimum(finite, ceiling), np.array([limit * 1.02, limit * 0.98] * near))
    low, high = scale.dops
    rounds = (n * 10.0**power for n in _TICKS for power in range(-2, 7))
    ticks = [*[limit] * near, low, high, *(tick for tick in rounds if low < tick < high)]
    title += f" (cut off at {high:g})" * bool(finite.max() > high)
    title += f" (limit {limit:g})" * (not near)
    shares = _Scale(lambda values: np.log(values / low) / math.log(high / low), ticks)
    return _chart(axis, title, dops, shares, limit if near else None, bands, height)


def count_chart(
    axis: TimeAxis, title: str, counts: FloatArray, limit: int, bands: Bands, height: int
) -> Element:
    """A count, from zero. A limit of 0 is none."""
    most = max(float(np.nanmax(counts, initial=0)), limit, 3) + 1
    step = next(n * 10**p for p in range(6) for n in (1, 2, 5) if 5 * n * 10**p >= most)
    top = step * math.ceil(most / step)
    scale = _Scale(lambda values: values / top, [*[limit] * bool(limit), *range(0, top + 1, step)])
    return _chart(axis, title, counts, scale, limit or None, bands, height)


def _chart(
    axis: TimeAxis,
    title: str,
    values: FloatArray,
    scale: _Scale,
    limit: float | None,
    bands: Bands,
    height: int,
) -> Element:
    rules: list[Element] = []
    labelled: list[float] = []
    for tick in scale.ticks:
        y = _TOP + height * (1 - float(scale.share(np.array(tick))))
        if all(abs(y - other) >= _TICK_GAP for other in labelled):
            labelled.append(y)
            text = f"{tick:g}" if len(f"{tick:g}") <= 4 else format_tick(tick)
            rules.append(tag("text", text, x=-5, y=y, dy=".35em", text_anchor="end"))
            rules.append(tag(f"line.{'limit' if tick == limit else 'grid'}", x2="100%", y1=y, y2=y))
    # An inner picture stretches the line to the width, and clips it at the top.
    line = tag(
        "svg",
        tag("path.line", d=_steps(scale.share(values))),
        y=_TOP,
        width="100%",
        height=height,
        viewBox=f"0 0 {len(values)} {_LEVELS}",
        preserveAspectRatio="none",
    )
    shaded = (axis.bands(look, periods_s, _TOP, height) for look, periods_s in bands.items())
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
