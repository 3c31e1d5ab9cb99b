"""A timeline in SVG: a labelled bar for each row, on one time axis."""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from skydop_tui.pages.drawing.markup import Child, tag
from skydop_tui.pages.drawing.time_axis import Bands, TimeAxis

_LABEL_HEIGHT, _BAR_HEIGHT = 20, 14
_MOST_ROWS = 10  # More go into another picture, so that a page can break between the two.


class Row(NamedTuple):
    label: str
    bands: Bands


def timeline(axis: TimeAxis, description: str, rows: Sequence[Row]) -> list[Element]:
    pictures = -(-len(rows) // _MOST_ROWS)
    size, pitch = -(-len(rows) // pictures), _LABEL_HEIGHT + _BAR_HEIGHT
    return [
        axis.picture(
            description,
            pitch * len(some),
            (_bar(axis, row, pitch * n) for n, row in enumerate(some)),
        )
        for some in (rows[first : first + size] for first in range(0, len(rows), size))
    ]


def _bar(axis: TimeAxis, row: Row, top: float) -> Child:
    y = top + _LABEL_HEIGHT
    bands = axis.bands(row.bands, y, _BAR_HEIGHT)
    text = tag("text.label", row.label, y=_LABEL_HEIGHT - 4)
    label = tag("svg", text, y=top, height=_LABEL_HEIGHT)  # It clips a name that is too long.
    return label, tag("g.bar", bands), axis.grid(y, _BAR_HEIGHT)
