"""Placing labels beside their markers without overlaps."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from skydop_tui.canvas.grid import Cell


class Label(NamedTuple):
    """Text to put beside a marker. `name` identifies it from frame to frame."""

    name: str
    text: str
    marker: Cell
    role: str


class LabelPlacer:
    """Places labels. Each keeps its side of the marker while that is free, to avoid flicker."""

    def __init__(self) -> None:
        self._last_sides: dict[str, int] = {}  # By a label's name, an index into `_starts`.

    def place(
        self, labels: Sequence[Label], occupied: Iterable[Cell], width: int, height: int
    ) -> list[tuple[Label, Cell]]:
        """Choose each label's first cell. Earlier ones go first; any without room is dropped."""
        taken = set(occupied)
        markers = {label.marker for label in labels}
        sides: dict[str, int] = {}
        placed = []

        for label in labels:
            starts = _starts(label)
            last_side = self._last_sides.get(label.name, 0)
            for side in (last_side, *range(len(starts))):
                x, y = starts[side]
                end = x + len(label.text)
                if x < 0 or end > width or not 0 <= y < height:
                    continue

                cells = [(column, y) for column in range(x, end)]
                # Touching another marker would make it unclear whose label this is.
                beside = {(x - 1, y), (end, y)} - {label.marker}
                clear_of_markers = markers.isdisjoint(cells) and markers.isdisjoint(beside)
                if clear_of_markers and taken.isdisjoint(cells):
                    taken.update(cells, beside)
                    sides[label.name] = side
                    placed.append((label, (x, y)))
                    break

        self._last_sides = sides
        return placed


def _starts(label: Label) -> tuple[Cell, ...]:
    """Where a label would start on each of the eight sides of its marker, the best first."""
    x, y = label.marker
    length = len(label.text)
    left, right = x - length, x + 1
    centred = x - length // 2
    above, below = y - 1, y + 1
    return (
        (right, y), (left, y), (centred, above), (centred, below),
        (right, above), (right, below), (left, above), (left, below),
    )  # fmt: skip
