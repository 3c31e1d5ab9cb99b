"""Placing labels beside their markers without overlaps."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from skydop_tui.canvas.grid import Cell

_GAP = 2  # The cells between two labels in a row.


class Label(NamedTuple):
    """Text to put beside a marker. `name` identifies it from frame to frame.

    A `highlighted` label shares its marker's look with no other, so it needs no clear place.
    """

    name: str
    text: str
    marker: Cell
    role: str
    highlighted: bool = False


class LabelPlacer:
    """Places labels. Each keeps its side of the marker while that is free, to avoid flicker."""

    def __init__(self) -> None:
        self._last_sides: dict[str, int] = {}  # By a label's name, an index into `_starts`.

    def place(
        self, labels: Sequence[Label], occupied: Iterable[Cell], width: int, height: int
    ) -> list[tuple[Label, Cell]]:
        """Choose each label's first cell. Earlier ones go first; any without room is dropped.

        A label touches its own marker and is clear of any other, and of the `occupied` cells, so
        that it is always plain whose it is. A highlighted one covers others rather than be dropped.
        """
        occupied = {*occupied, *(label.marker for label in labels)}
        taken = set(occupied)
        labelled: set[Cell] = set()
        sides: dict[str, int] = {}
        placed = []

        for label in labels:
            if label.marker in labelled:  # Its marker lies under that of an earlier label.
                continue
            starts = self._starts_within(label, width, height)
            clear = (side for side in starts if _is_clear(label, starts[side], taken, occupied))
            side = next(clear, None)
            if side is None and label.highlighted:
                side = next(iter(starts), None)
            if side is None:
                continue

            x, y = starts[side]
            end = x + len(label.text)
            taken.update((column, y) for column in range(x - _GAP, end + _GAP))
            labelled.add(label.marker)
            sides[label.name] = side
            placed.append((label, (x, y)))

        self._last_sides = sides
        return placed

    def _starts_within(self, label: Label, width: int, height: int) -> dict[int, Cell]:
        """By side, the starts that keep a label on the grid. The side that it last had is first."""
        starts = _starts(label)
        last_side = self._last_sides.get(label.name, 0)
        within = {}
        for side in (last_side, *range(len(starts))):
            x, y = starts[side]
            if 0 <= x <= width - len(label.text) and 0 <= y < height:
                within[side] = x, y
        return within


def _is_clear(label: Label, start: Cell, taken: set[Cell], occupied: set[Cell]) -> bool:
    x, y = start
    end = x + len(label.text)
    cells = {(column, y) for column in range(x, end)}
    return taken.isdisjoint(cells) and occupied.isdisjoint(_surroundings(x, end, y, label.marker))


def _surroundings(start: int, end: int, y: int, marker: Cell) -> set[Cell]:
    """The cells in which another marker could seem to be a label's own."""
    marker_x, marker_y = marker
    if marker_y != y:
        rows = (y - 1, y, y + 1)
        return {(x, row) for x in range(start - 2, end + 2) for row in rows} - {marker}
    if marker_x < start:
        return {(end, y), (end + 1, y)}
    # A label to the left must not read as the usual one to the right of another marker.
    return {(start - 1, y), (start - 2, y), (start - 3, y)}


def _starts(label: Label) -> tuple[Cell, ...]:
    """Where a label would start to the right of its marker, to the left, above and below."""
    x, y = label.marker
    centred = x - len(label.text) // 2
    return (x + 1, y), (x - len(label.text), y), (centred, y - 1), (centred, y + 1)
