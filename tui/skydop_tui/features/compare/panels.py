"""Draws the ranked sites on their timeline, and the schedule, for the table and the view alike."""

from collections.abc import Collection, Sequence
from functools import lru_cache

from skydop_engine.planning.span import Span
from skydop_tui.canvas.charts import good_time, time_axis
from skydop_tui.canvas.grid import Grid, cells_of, padded, shortened
from skydop_tui.features.compare.result import SITE_HEADINGS, VISIT_HEADINGS, CompareResult
from skydop_tui.notation.durations import format_duration

LEAST_NAME_COLUMNS = 3
"""A first letter, an ellipsis and a last letter."""

_LEGIBLE_NAME_COLUMNS = 8  # Figures are dropped before a name is cut to less.
_GAP = "  "
_ONE_WORD_HEADINGS_BELOW_COLUMNS = 60
_USUAL_TABLE_COLUMNS = 52
_TABLE_SHARE = 5 / 8  # Of a wide screen; the timeline has the rest.
_LEAST_TIMELINE_COLUMNS = 16
_ZONE_COLUMNS = 7  # For the zone's name, before the axis.
_LEGEND = (("━", "good"), (" good  ", "muted"), ("█", "accent"), (" visit", "muted"))


def cut_name(name: str, width: int) -> str:
    """A name cut in the middle, since the names of points tend to differ at the end."""
    cells = cells_of(name)
    if len(cells) <= width:
        return name
    tail_start = len(cells) - (width - 1) // 2
    tail = "".join(cells[tail_start:])
    return shortened(name, width - len(cells_of(tail))) + tail


def _aligned(rows: Sequence[Sequence[str]], text_columns: Collection[int], width: int) -> list[str]:
    """Rows as lines of a table. The `text_columns` are aligned left, and the figures right."""
    column_widths = _column_widths(rows, text_columns, width)
    lines = []
    for row in rows:
        cells = []
        for column, column_width in enumerate(column_widths):
            if column in text_columns:
                cells.append(padded(cut_name(row[column], column_width), column_width))
            else:
                cells.append(row[column].rjust(column_width))
        lines.append(_GAP.join(cells))
    return lines


def _column_widths(
    rows: Sequence[Sequence[str]], text_columns: Collection[int], width: int
) -> list[int]:
    """The widths of the columns that fit. The first of the `text_columns` holds the names.

    The names are shortened first, and then figures are dropped from the right.
    """
    widths = [max(len(cells_of(cell)) for cell in column) for column in zip(*rows, strict=True)]
    name_column = min(text_columns)
    longest_name = widths[name_column]
    widths[name_column] = min(longest_name, _LEGIBLE_NAME_COLUMNS)

    def spare_columns() -> int:
        return width - sum(widths) - len(_GAP) * (len(widths) - 1)

    while spare_columns() < 0 and len(widths) > max(text_columns) + 1:
        widths.pop()
    name_width = min(longest_name, widths[name_column] + spare_columns())
    widths[name_column] = max(name_width, LEAST_NAME_COLUMNS)
    return widths


@lru_cache(maxsize=1)
def draw_sites(result: CompareResult, width: int, *, whole_span: bool = False) -> Grid:
    """The headings, a row for each site in order of rank, and the axis of time."""
    lines = _site_lines(result, width)
    grid = Grid(width, len(lines) + 1)
    grid.write(0, 0, lines[0], "heading")
    grid.write_lines(0, 1, lines[1:])

    timeline_x = len(cells_of(lines[0])) + len(_GAP)
    columns = width - timeline_x
    span = result.found.span if whole_span else result.timeline_span(columns)
    legend_end = grid.write_spans(timeline_x, 0, _LEGEND)
    extent = f"first {format_duration(span.length_s)}"
    if span != result.found.span and legend_end + len(extent) < width:
        grid.write_right(0, [(extent, "muted")])
    for y, site in enumerate(result.found.ranking, 1):
        grid.paste(timeline_x, y, _draw_timeline(result, site, span, columns))

    gutter = min(timeline_x, _ZONE_COLUMNS)
    axis = time_axis(span, gutter, columns, result.campaign.calendar)
    grid.paste(timeline_x - gutter, len(lines), axis)
    return grid


def _site_lines(result: CompareResult, width: int) -> list[str]:
    """The headings and each site's figures, leaving some of the width for the timeline."""
    headings = list(SITE_HEADINGS)
    if width < _ONE_WORD_HEADINGS_BELOW_COLUMNS:
        headings = [heading.split()[-1] for heading in headings]
    rows = [headings, *map(result.site_cells, result.found.ranking)]
    wanted_width = max(int(width * _TABLE_SHARE), _USUAL_TABLE_COLUMNS)
    table_width = min(wanted_width, width - len(_GAP) - _LEAST_TIMELINE_COLUMNS)
    return _aligned(rows, text_columns=[0], width=table_width)


def _draw_timeline(result: CompareResult, site: int, span: Span, columns: int) -> Grid:
    """One row that marks a site's windows and its visit."""
    windows_s = [(window.start_s, window.end_s) for window in result.found.plans[site].windows]
    grid = good_time(windows_s, span, columns)
    if visit := result.visit_to(site):
        first = int(span.column_of(visit.stay.start_s, columns))
        length = max(round(visit.stay.duration_s / span.length_s * columns), 1)
        grid.write(first, 0, "█" * length, "accent")
    return grid


def schedule_lines(result: CompareResult, width: int) -> list[str]:
    """The headings and a line for each visit; nothing if there are none."""
    rows = result.visit_rows()
    if not rows:
        return []
    headings = VISIT_HEADINGS[: len(rows[0])]
    return _aligned([headings, *rows], text_columns=[1, 2], width=width)
