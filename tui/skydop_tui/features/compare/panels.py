"""Draws the ranked sites on their timeline, and the schedule, for the table and the view alike."""

from collections.abc import Sequence
from functools import lru_cache

from skydop_engine.planning.span import Span
from skydop_tui.canvas.charts import good_time, time_axis
from skydop_tui.canvas.grid import Grid, cells_of, padded, shortened
from skydop_tui.features.compare.result import SITE_HEADINGS, VISIT_HEADINGS, CompareResult
from skydop_tui.notation.durations import format_duration

_LEAST_NAME, _LEAST_TIMELINE = 8, 16


def _aligned(rows: Sequence[Sequence[str]], left: Sequence[int], width: int) -> list[str]:
    """Rows in columns, of which those in `left` are set left. The first of these holds the names.

    To fit the width the names are shortened, and then columns are dropped from the right.
    """
    sizes = [max(len(cells_of(cell)) for cell in column) for column in zip(*rows, strict=True)]
    name, whole_name = left[0], sizes[left[0]]
    sizes[name] = min(whole_name, _LEAST_NAME)
    while sum(sizes) + 2 * (len(sizes) - 1) > width and len(sizes) > left[-1] + 1:
        sizes.pop()
    sizes[name] = max(min(whole_name, sizes[name] + width + 2 - sum(sizes) - 2 * len(sizes)), 3)
    return [
        "  ".join(
            padded(cut_name(cell, size), size) if number in left else cell.rjust(size)
            for number, (cell, size) in enumerate(zip(row, sizes, strict=False))
        )
        for row in rows
    ]


def cut_name(name: str, width: int) -> str:
    """A name cut in the middle, since the names of points tend to differ at the end."""
    cells = cells_of(name)
    if len(cells) <= width:
        return name
    tail = "".join(cells[len(cells) - (width - 1) // 2 :])
    return shortened(name, width - len(cells_of(tail))) + tail


@lru_cache(maxsize=1)
def draw_sites(result: CompareResult, width: int, whole_span: bool = False) -> Grid:
    """The headings, a row for each site in order of rank, and the axis of time."""
    ranking = result.found.ranking
    headings = [text.split()[-1] if width < 60 else text for text in SITE_HEADINGS]
    rows = [headings, *map(result.site_cells, ranking)]
    lines = _aligned(rows, [0], min(width - _LEAST_TIMELINE - 2, max(width * 5 // 8, 52)))
    x = len(cells_of(lines[0])) + 2
    columns, grid = width - x, Grid(width, len(rows) + 1)
    span = result.found.span if whole_span else result.timeline(columns)
    grid.write_lines(0, 0, lines[:1], "heading")
    grid.write_lines(0, 1, lines[1:])
    legend = [("━", "good"), (" good  ", "muted"), ("█", "accent"), (" visit", "muted")]
    after = grid.write_spans(x, 0, legend)
    if span != result.found.span:
        part = f"first {format_duration(span.length_s)}"
        grid.write_right(0, [(part, "muted")] * (after + len(part) < width))
    for y, site in enumerate(ranking, 1):
        grid.paste(x, y, _draw_timeline(result, site, span, columns))
    gutter = min(x, 7)
    axis = time_axis(span, gutter, columns, result.question.calendar)
    grid.paste(x - gutter, len(rows), axis)
    return grid


def _draw_timeline(result: CompareResult, site: int, span: Span, columns: int) -> Grid:
    good_s = [(window.start_s, window.end_s) for window in result.found.plans[site].windows]
    grid = good_time(good_s, span, columns)
    if visit := result.visit_to(site):
        first = int(span.column_of(visit.stay.start_s, columns))
        length = max(round(visit.stay.duration_s / span.length_s * columns), 1)
        grid.write(first, 0, "█" * length, "accent")
    return grid


def schedule_lines(result: CompareResult, width: int) -> list[str]:
    """The headings and a line for each visit; nothing if there are none."""
    if not (rows := result.visit_rows()):
        return []
    count = len(VISIT_HEADINGS) - (not any(row[-1] for row in rows))
    return _aligned([row[:count] for row in (VISIT_HEADINGS, *rows)], [1, 2], width)
