"""The time axis that charts and timelines share.

Their SVG has no view box: x is in per cent and y in pixels. So a picture fits a phone or a sheet
of paper, and its text keeps one size.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from xml.etree.ElementTree import Element

import numpy as np

from skydop_engine.planning.span import Period
from skydop_tui.notation.times import Calendar
from skydop_tui.pages.markup import Child, tag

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

    def bands(self, look: str, periods_s: Iterable[Period], top: float, height: float) -> Element:
        """Periods as upright bands. However short one is, it shows."""
        covered = np.zeros(_FINEST + 2, dtype=int)
        for start_s, end_s in periods_s:
            first = min(round(_FINEST * self.share(start_s)), _FINEST - 1)
            covered[first + 1 : max(round(_FINEST * self.share(end_s)), first + 1) + 1] = 1
        runs = (np.flatnonzero(np.diff(covered)).reshape(-1, 2) / _FINEST).tolist()
        shapes = (
            tag("rect", x=percent(a), width=percent(b - a), y=top, height=height) for a, b in runs
        )
        return tag(f"g.{look}", shapes)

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


def percent(share: float) -> str:
    return f"{round(100 * share, 2):g}%"


def patterns() -> Element:
    """The hatching for no fix and the dots for unplanned time. A page with charts needs it once."""
    units = "userSpaceOnUse"
    stroke = tag("path", d="M-1 1l2-2M0 6l6-6M5 7l2-2", stroke="#a8321f", stroke_width=0.9)
    hatch = tag("pattern", stroke, id="hatch", width=6, height=6, patternUnits=units)
    dot = tag("circle", cx=2, cy=2, r=0.7, fill="#8b96a1")
    dots = tag("pattern", dot, id="dots", width=5, height=5, patternUnits=units)
    return tag("svg.defs", tag("defs", hatch, dots), aria_hidden="true")
