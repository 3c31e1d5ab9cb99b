"""Counts by PDOP class as text, as rows of data and as a histogram."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest

from skydop_engine.paper.monte_carlo import EDGES, FrequencyRow

CLASSES = [
    f"{low:g}–{'' if high is None else f'{high:g}'}" for low, high in zip_longest(EDGES, EDGES[1:])
]
COLUMNS = ("satellites", "pdop_from", "pdop_to", "mean", "sd")
_LABEL_WIDTH = 10
_HISTOGRAM_ROWS = 11


def class_line(label: str, cells: Iterable[str], width: int = 7) -> str:
    return f"{label:{_LABEL_WIDTH}}" + "".join(f"{cell:>{width}}" for cell in cells)


def heading_line(label: str, width: int = 7) -> str:
    return class_line(label, (f"{name:>{width - 1}} "[:width] for name in CLASSES), width)


def count_lines(
    label: str,
    mean: Sequence[float],
    sd: Sequence[float] | None,
    marked: Sequence[bool] = (),
    width: int = 7,
) -> list[str]:
    """A line of means, starred where `marked`, and one of standard deviations in brackets."""
    means = (
        (f"{value:.1f}" if value else "0") + ("*" if mark else " ")
        for value, mark in zip_longest(mean, marked)
    )
    lines = [class_line(label, means, width)]
    if sd is not None:
        spreads = (f"({s:.0f}) " if m else "" for m, s in zip(mean, sd, strict=True))
        lines.append(class_line("", spreads, width))
    return lines


def class_rows(row: FrequencyRow) -> list[dict[str, object]]:
    """One row of data, with the keys of `COLUMNS`, for each PDOP class."""
    cells = zip_longest(EDGES, EDGES[1:], row.mean, row.sd or ())
    return [dict(zip(COLUMNS, (row.satellites, *cell), strict=True)) for cell in cells]


def histogram_lines(row: FrequencyRow, size: int) -> list[str]:
    from skydop_tui.canvas.charts import bar_chart, even_axes

    percents = [100 * mean / size for mean in row.mean]
    axes = even_axes(_LABEL_WIDTH, 7 * len(EDGES), _HISTOGRAM_ROWS, (0, len(EDGES)), max(percents))
    # The bottom row stands for zero, so a bar must reach half a row to be told from none.
    heights = [share if share >= axes.top / (2 * axes.rows - 2) else 0 for share in percents]
    title = f"{row.satellites} satellites: per cent of skies in each class"
    bars = bar_chart(axes, heights, "accent").lines()
    return [title, *bars, class_line("PDOP", (f"{name:^7}" for name in CLASSES))]
