"""The time axis that charts and timelines share.

Their SVG has no view box: x is in per cent and y in pixels. So a picture fits a phone or a sheet
of paper, and its text keeps one size.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from xml.etree.ElementTree import Element

import numpy as np

from skydop_engine.planning.span import Period
from skydop_tui.notation.times import Calendar
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.markup import Child, tag

Bands = Mapping[str, Sequence[Period]]
"""Periods to shade, by the class that they are drawn with, the lowest first."""
_LABEL_ROW = 20
_FINEST = 1000  # Bands are rounded to so many parts of the width, which bounds their number.


@dataclass(frozen=True)
class TimeAxis:
    start_s: float
    end_s: float
    calendar: Calendar

    def share(self, time_s: float) -> float:
        return min(max((time_s - self.start_s) / (self.end_s - self.start_s), 0), 1)

    @cached_property
    def _ticks(self) -> list[tuple[str, str]]:
        ticks = self.calendar.ticks(self.start_s, self.end_s + 1, 13)
        ticks = ticks or [(self.start_s, self.calendar.format_when(self.start_s))]
        return [(percent(self.share(time_s)), label) for time_s, label in ticks]

    def grid(self, top: float, height: float) -> list[Element]:
        lines = [tag("line.grid", x1=x, x2=x, y1=top, y2=top + height) for x, _ in self._ticks]
        return [*lines, tag("rect.frame", y=top, width="100%", height=height)]

    def bands(self, bands: Bands, top: float, height: float) -> list[Element]:
        """Periods as upright bands. However short one is, it shows."""
        return [self._band(look, each, top, height) for look, each in bands.items() if each]

    def _band(self, look: str, periods_s: Sequence[Period], top: float, height: float) -> Element:
        covered = np.zeros(_FINEST + 2, dtype=int)
        for start_s, end_s in periods_s:
            if end_s <= self.start_s or start_s >= self.end_s:
                continue
            first = min(round(_FINEST * self.share(start_s)), _FINEST - 1)
            covered[first + 1 : max(round(_FINEST * self.share(end_s)), first + 1) + 1] = 1
        runs = np.flatnonzero(np.diff(covered)).reshape(-1, 2).tolist()
        return stretched(blocks.uprights(look, runs, height), top, height, _FINEST, height)

    def picture(self, description: str, height: float, *content: Child) -> Element:
        """Content of some height, with the times beneath it. A phone shows every other time."""
        many, y = len(self._ticks) > 6, height + _LABEL_ROW - 4
        labels = (
            tag(f"text.{'minor' * (many and n % 2)}", label, x=x, y=y, text_anchor="middle")
            for n, (x, label) in enumerate(self._ticks)
        )
        title = tag("title", description)
        svg = tag("svg", title, content, labels, height=height + _LABEL_ROW, role="img")
        return tag("div.chart", svg)


def stretched(shape: Element, top: float, height: float, columns: int, rows: float) -> Element:
    """A shape in units of its own, stretched to the width and clipped."""
    box = {"viewBox": f"0 0 {columns} {rows}", "preserveAspectRatio": "none"}
    return tag("svg", shape, y=top, width="100%", height=height, **box)


def percent(share: float) -> str:
    return f"{round(100 * share, 2):g}%"
