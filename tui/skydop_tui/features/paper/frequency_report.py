"""Counts by PDOP class as text, as rows of data and as a histogram."""

from collections.abc import Iterable, Sequence
from itertools import pairwise, zip_longest

from skydop_engine.paper.monte_carlo import EDGES, FrequencyRow
from skydop_tui.canvas.charts import bar_chart, even_axes
from skydop_tui.features.paper.result import Row

COLUMNS = ("satellites", "pdop_from", "pdop_to", "mean", "sd")
USUAL_CELL_WIDTH = 7
_CLASS_NAMES = [*(f"{low:g}–{high:g}" for low, high in pairwise(EDGES)), f"{EDGES[-1]:g}–"]
_LABEL_WIDTH = 10
_HISTOGRAM_ROWS = 11


def heading_line(label: str, cell_width: int = USUAL_CELL_WIDTH) -> str:
    """The classes' names. Each leaves the column of a mean's star free, if it has room to."""
    cells = (name.rjust(cell_width - 1).ljust(cell_width) for name in _CLASS_NAMES)
    return _class_line(label, cells, cell_width)


def count_lines(
    label: str,
    means: Sequence[float],
    sds: Sequence[float] | None,
    starred: Sequence[bool] = (),
    cell_width: int = USUAL_CELL_WIDTH,
) -> list[str]:
    """A line of means, some of them starred, and one of standard deviations in brackets."""
    mean_cells = []
    for mean, has_star in zip_longest(means, starred):
        number = f"{mean:.1f}" if mean else "0"
        mean_cells.append(f"{number}*" if has_star else f"{number} ")
    lines = [_class_line(label, mean_cells, cell_width)]

    if sds is not None:
        sd_cells = (f"({sd:.0f}) " if mean else "" for mean, sd in zip(means, sds, strict=True))
        lines.append(_class_line("", sd_cells, cell_width))
    return lines


def class_rows(row: FrequencyRow) -> list[Row]:
    """One row of data for each PDOP class, with the keys of `COLUMNS`; None for what it lacks."""
    classes = zip_longest(EDGES, EDGES[1:], row.mean, row.sd or ())
    return [dict(zip(COLUMNS, (row.satellites, *values), strict=True)) for values in classes]


def histogram_lines(row: FrequencyRow, skies_per_series: int) -> list[str]:
    percents = [100 * mean / skies_per_series for mean in row.mean]
    columns = USUAL_CELL_WIDTH * len(EDGES)
    axes = even_axes(_LABEL_WIDTH, columns, _HISTOGRAM_ROWS, (0, len(EDGES)), max(percents))

    # The bottom row stands for zero, so a bar must reach half a row to be told from none.
    percent_per_row = axes.top / (axes.rows - 1)
    heights = [percent if percent >= percent_per_row / 2 else 0 for percent in percents]
    names = (f"{name:^{USUAL_CELL_WIDTH}}" for name in _CLASS_NAMES)
    return [
        f"{row.satellites} satellites: per cent of skies in each class",
        *bar_chart(axes, heights, "accent").lines(),
        _class_line("PDOP", names, USUAL_CELL_WIDTH),
    ]


def _class_line(label: str, cells: Iterable[str], cell_width: int) -> str:
    return label.ljust(_LABEL_WIDTH) + "".join(cell.rjust(cell_width) for cell in cells)
