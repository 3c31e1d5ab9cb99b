"""`Grid`, which everything is drawn into, and the measuring of text in terminal cells."""

import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from skydop_tui.notation.text import printable

StyledText = tuple[str, str]
"""Text and its role. Roles joined by `+` are laid over each other, left to right."""


class Box(NamedTuple):
    """A rectangle of cells, from its top left corner."""

    x: int
    y: int
    width: int
    height: int

    def holds(self, x: int, y: int) -> bool:
        return 0 <= x - self.x < self.width and 0 <= y - self.y < self.height


@lru_cache(maxsize=2048)
def cells_of(text: str) -> Sequence[str]:
    """Split text into one string per cell. A wide character is followed by an empty string."""
    text = printable(text)
    if text.isascii():
        return text
    cells: list[str] = []
    for character in unicodedata.normalize("NFC", text):
        if unicodedata.category(character) in ("Mn", "Me"):
            if cells and cells[-1] and not "\ufe00" <= character <= "\ufe0f":
                cells[-1] += character
        elif unicodedata.east_asian_width(character) in "WF":
            cells += [character, ""]
        else:
            cells.append(character)
    return tuple(map(sys.intern, cells))  # Or each cell beyond Latin-1 would take 80 bytes.


def width_of(spans: Iterable[StyledText]) -> int:
    return sum(len(cells_of(text)) for text, _ in spans)


def shortened(text: str, width: int) -> str:
    cells = cells_of(text)
    if len(cells) <= width:
        return text
    keep = max(width - 1, 0)
    return "".join(cells[: keep - (cells[keep] == "")]) + "…"


def padded(text: str, width: int) -> str:
    return text + " " * (width - len(cells_of(text)))


def first_fitting(width: int, *choices: Sequence[StyledText]) -> Sequence[StyledText]:
    """The first choice that fits in `width` cells, or else the last."""
    return next((spans for spans in choices if width_of(spans) <= width), choices[-1])


def wrapped(text: str, width: int) -> list[str]:
    """Lines of at most `width` cells, broken at spaces where there are any."""
    lines = []
    cells = list(cells_of(text))
    width = max(width, 2)
    while len(cells) > width:
        spaces = [x for x in range(width // 3 + 1, width + 1) if cells[x] == " "]
        cut = spaces[-1] if spaces else width - (cells[width] == "")
        lines.append("".join(cells[:cut]))
        del cells[: cut + bool(spaces)]
    return [*lines, "".join(cells)]


class Hotspot(NamedTuple):
    """An area that a click acts on.

    With no `values` the click runs the action of that id. Otherwise it calls the screen's
    `click_ID` with the only value, or with the one for the column that was clicked.
    """

    box: Box
    action_id: str
    values: Sequence[object] = ()


class Grid:
    """A rectangle of character cells. Each has a role, which the theme maps to a style."""

    def __init__(self, width: int, height: int, role: str = "text") -> None:
        self.width, self.height = max(width, 0), max(height, 0)
        self.characters = [[" "] * self.width for _ in range(self.height)]
        self.roles = [[role] * self.width for _ in range(self.height)]
        self.hotspots: list[Hotspot] = []

    def write(self, x: int, y: int, text: str, role: str = "text") -> int:
        """Write text, clipped to the grid, and return the column after it."""
        cells = cells_of(text)
        self._put(x, y, cells, [role] * len(cells))
        return x + len(cells)

    def write_spans(self, x: int, y: int, spans: Iterable[StyledText]) -> int:
        for text, role in spans:
            x = self.write(x, y, text, role)
        return x

    def write_lines(self, x: int, y: int, lines: Iterable[str], role: str = "text") -> None:
        for row, line in enumerate(lines, y):
            self.write(x, row, line, role)

    def write_right(self, y: int, spans: Sequence[StyledText], margin: int = 0) -> None:
        self.write_spans(self.width - margin - width_of(spans), y, spans)

    def paste(self, x: int, y: int, other: "Grid") -> None:
        for row in range(other.height):
            self._put(x, y + row, other.characters[row], other.roles[row])
        self.hotspots += (
            Hotspot(Box(box.x + x, box.y + y, box.width, box.height), action_id, values)
            for box, action_id, values in other.hotspots
        )

    def hotspot_at(self, x: int, y: int) -> Hotspot | None:
        """The last one added that covers a cell."""
        return next((spot for spot in reversed(self.hotspots) if spot.box.holds(x, y)), None)

    def copy(self) -> "Grid":
        duplicate = Grid(self.width, 0)
        duplicate.height = self.height
        duplicate.characters = [row[:] for row in self.characters]
        duplicate.roles = [row[:] for row in self.roles]
        duplicate.hotspots = self.hotspots[:]
        return duplicate

    def _put(self, x: int, y: int, cells: Sequence[str], roles: Sequence[str]) -> None:
        start, end = max(x, 0), min(x + len(cells), self.width)
        if not 0 <= y < self.height or start >= end:
            return
        row = self.characters[y]
        # Half of a wide character cannot stand alone.
        if row[start] == "":
            row[start - 1] = " "
        if end < self.width and row[end] == "":
            row[end] = " "
        row[start:end] = cells[start - x : end - x]
        self.roles[y][start:end] = roles[start - x : end - x]
        if row[start] == "":
            row[start] = " "
        if end - x < len(cells) and cells[end - x] == "":
            row[end - 1] = " "

    def spans(self, y: int) -> Iterator[StyledText]:
        x = 0
        for role, run in groupby(self.roles[y]):
            length = len(list(run))
            yield "".join(self.characters[y][x : x + length]), role
            x += length

    def lines(self) -> list[str]:
        return ["".join(row).rstrip() for row in self.characters]
