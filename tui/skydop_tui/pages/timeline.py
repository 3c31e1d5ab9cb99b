"""A timeline in SVG: a labelled bar for each row, on one time axis."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from skydop_engine.planning.span import Period
from skydop_tui.canvas.grid import shortened
from skydop_tui.pages.markup import Child, tag
from skydop_tui.pages.time_axis import TimeAxis

_LABEL_HEIGHT, _BAR_HEIGHT = 20, 14
_LONGEST_LABEL = 26
_MOST_ROWS = 10  # More go into another picture, so that a page can break between the two.


class Row(NamedTuple):
    """A bar's label, and its periods by the class that they are drawn with, the lowest first."""

    label: str
    periods_s: Mapping[str, Sequence[Period]]


def timeline(axis: TimeAxis, description: str, rows: Sequence[Row]) -> list[Element]:
    pictures = -(-len(rows) // _MOST_ROWS)
    size, pitch = -(-len(rows) // pictures), _LABEL_HEIGHT + _BAR_HEIGHT
    return [
        axis.picture(
            description,
            pitch * len(some),
            (bar(axis, row, pitch * n) for n, row in enumerate(some)),
        )
        for some in (rows[first : first + size] for first in range(0, len(rows), size))
    ]


def bar(axis: TimeAxis, row: Row, top: float) -> Child:
    y = top + _LABEL_HEIGHT
    bands = (axis.bands(look, each, y, _BAR_HEIGHT) for look, each in row.periods_s.items())
    label = tag("text.label", shortened(row.label, _LONGEST_LABEL), y=y - 4)
    return label, tag("g.bar", bands), axis.grid(y, _BAR_HEIGHT)
