"""Where the plot and the panels go on a screen of any size."""

from typing import NamedTuple

from skydop_tui.canvas.grid import Box
from skydop_tui.canvas.projection import Projection

SMALLEST = (40, 16)
"""The columns and rows of the smallest screen that the views fit on."""
NARROW = 30
"""A panel of fewer columns than this uses short labels."""

_LEAST_WIDTH_FOR_MARGINS = 60
_LEAST_WIDTH_FOR_FULL_PANEL = 68
_PANEL_WIDTH = 34
_NARROW_PANEL_WIDTH = 16
_WIDEST_PANEL = 90  # Or half of the screen, if that is more.
_TWO_PANELS_HEIGHT = 13  # Below the plot, side by side.
_ONE_PANEL_HEIGHT = 18  # Below the plot, holding what the two would.


class ScreenLayout(NamedTuple):
    """The plot and its panels: one column beside it or, on a tall screen, columns below it."""

    polar: Projection
    plot: Box
    panels: tuple[Box, ...]


def arrange(body: Box, cell_aspect: float, whole_sphere: bool) -> ScreenLayout:
    """Lay out the area between the status and the footer so that the plot is largest."""
    beside = _panel_beside(body, cell_aspect, whole_sphere=whole_sphere)
    below = _panels_below(body, cell_aspect, whole_sphere=whole_sphere)
    return below if below.polar.radius_rows > beside.polar.radius_rows else beside


def _margin_and_gap(body: Box) -> tuple[int, int]:
    """The blank columns at each side of the screen, and those between two columns of content."""
    return (1, 2) if body.width >= _LEAST_WIDTH_FOR_MARGINS else (0, 1)


def _panel_beside(body: Box, cell_aspect: float, *, whole_sphere: bool) -> ScreenLayout:
    margin, gap = _margin_and_gap(body)
    shared_width = body.width - margin - gap  # The round plot needs no margin on the left.
    roomy = body.width >= _LEAST_WIDTH_FOR_FULL_PANEL
    least_panel_width = _PANEL_WIDTH if roomy else _NARROW_PANEL_WIDTH
    polar = Projection.within(
        shared_width - least_panel_width, body.height, cell_aspect, whole_sphere=whole_sphere
    )

    # The panel takes what the plot leaves, up to a limit. The plot is centred in the rest.
    widest_panel = max(_WIDEST_PANEL, body.width // 2)
    panel_width = min(shared_width - polar.width, widest_panel)
    spare_width = shared_width - polar.width - panel_width
    spare_height = body.height - polar.height

    plot = Box(spare_width // 2, body.y + spare_height // 2, polar.width, polar.height)
    panel = Box(body.width - margin - panel_width, body.y, panel_width, body.height)
    return ScreenLayout(polar, plot, (panel,))


def _panels_below(body: Box, cell_aspect: float, *, whole_sphere: bool) -> ScreenLayout:
    margin, gap = _margin_and_gap(body)
    inner_width = body.width - 2 * margin
    two_fit = inner_width >= 2 * _PANEL_WIDTH + gap
    least_panel_height = _TWO_PANELS_HEIGHT if two_fit else _ONE_PANEL_HEIGHT
    polar = Projection.within(
        inner_width, body.height - least_panel_height, cell_aspect, whole_sphere=whole_sphere
    )
    plot = Box((body.width - polar.width) // 2, body.y, polar.width, polar.height)

    panel_y = body.y + polar.height
    panel_height = body.height - polar.height
    if not two_fit:
        return ScreenLayout(polar, plot, (Box(margin, panel_y, inner_width, panel_height),))

    panel_width = (inner_width - gap) // 2
    left = Box(margin, panel_y, panel_width, panel_height)
    right = Box(body.width - margin - panel_width, panel_y, panel_width, panel_height)
    return ScreenLayout(polar, plot, (left, right))


def window_of(count: int, up: int, room: int, at: int) -> tuple[slice, str]:
    """The page of a table of satellites that holds row `at`, and a footnote on what it leaves out.

    The table has `count` rows, of which the first `up` are satellites that are up, and `room`
    lines to show them in. The footnote is empty if the page is the first and holds all that are up.
    """
    if up <= room and at < room:
        return slice(room), ""

    page_rows = max(room - 1, 1)  # The footnote takes a line.
    start = at // page_rows * page_rows
    end = min(start + page_rows, count)
    if start == 0:
        return slice(start, end), f"{up - page_rows} more up"
    return slice(start, end), f"{start + 1}–{end} of {count}"
