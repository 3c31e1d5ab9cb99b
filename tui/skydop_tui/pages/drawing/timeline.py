"""A timeline in SVG: a labelled bar for each row, on one time axis."""

import math
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from skydop_tui.pages.drawing.markup import Child, tag
from skydop_tui.pages.drawing.time_axis import Bands, TimeAxis

_LABEL_HEIGHT_PX = 20
_BAR_HEIGHT_PX = 14
_ROW_HEIGHT_PX = _LABEL_HEIGHT_PX + _BAR_HEIGHT_PX
_MAX_ROWS = 10  # More go into another picture, so that a page can break between the two.


class Row(NamedTuple):
    """One bar of a timeline, and the label above it."""

    label: str
    bands: Bands


def timeline(axis: TimeAxis, description: str, rows: Sequence[Row]) -> list[Element]:
    """The rows, shared evenly among as few pictures as will hold them."""
    picture_count = math.ceil(len(rows) / _MAX_ROWS)
    rows_per_picture = math.ceil(len(rows) / picture_count)

    pictures = []
    for first in range(0, len(rows), rows_per_picture):
        shown = rows[first : first + rows_per_picture]
        bars = [_bar(axis, row, top=_ROW_HEIGHT_PX * index) for index, row in enumerate(shown)]
        pictures.append(axis.picture(description, _ROW_HEIGHT_PX * len(shown), bars))
    return pictures


def _bar(axis: TimeAxis, row: Row, top: float) -> Child:
    text = tag("text.label", row.label, y=_LABEL_HEIGHT_PX - 4)
    label = tag("svg", text, y=top, height=_LABEL_HEIGHT_PX)  # It clips a name that is too long.

    bar_top = top + _LABEL_HEIGHT_PX
    bar = tag("g.bar", axis.bands(row.bands, bar_top, _BAR_HEIGHT_PX))
    return label, bar, axis.grid(bar_top, _BAR_HEIGHT_PX)
