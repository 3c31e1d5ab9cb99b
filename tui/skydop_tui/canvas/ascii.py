"""ASCII stand-ins for every character that skydop draws, one per cell, so layouts stay the same."""

import unicodedata
from functools import lru_cache

from skydop_tui.canvas.braille import BLANK, DOT_BITS, PATTERN_COUNT
from skydop_tui.canvas.grid import Grid, cells_of

# Each pair is some characters, and the one that stands in for any of them.
_GROUPS = (
    ("●", "*"), ("○", "o"), ("×", "x"), ("░", "/"), ("°", " "), ("◆", "@"), ("≤", "<"),
    ("◇", "&"), ("√", "V"), ("≥", ">"), ("▒", "+"), ("▓", "%"),
    ("↑▲", "^"), ("↓▼", "v"), ("←◄", "<"), ("→►", ">"), ("·…", "."), ("–−╌─", "-"), ("━", "="),
    ("╵", "'"), ("│┃┤▊▎▌▐", "|"), ("▁▂", "_"), ("▃▄▅", "="), ("▆▇█", "#"), ("▔", "-"),
)  # fmt: skip
_STAND_INS = {character: stand_in for group, stand_in in _GROUPS for character in group}
_FIRST_BOX_DRAWING, _LAST_BOX_DRAWING = "\u2500", "\u257f"


def to_ascii(text: str) -> str:
    """The text in ASCII, filling as many cells as before."""
    if text.isascii():
        return text
    return "".join(map(_stand_in, cells_of(text)))


def grid_to_ascii(grid: Grid) -> None:
    """Replace a grid's characters with ASCII ones."""
    grid.characters = [list(map(_stand_in, row)) for row in grid.characters]


@lru_cache(maxsize=1024)
def _stand_in(cell: str) -> str:
    if cell in _STAND_INS:
        return _STAND_INS[cell]

    character = cell[:1]
    if chr(BLANK) <= character < chr(BLANK + PATTERN_COUNT):
        return _braille_stand_in(ord(character) - BLANK)
    if _FIRST_BOX_DRAWING <= character <= _LAST_BOX_DRAWING:
        return "+"

    unaccented = unicodedata.normalize("NFKD", character)[:1]
    if unaccented and unaccented.isascii():
        return unaccented
    return "?"


def _braille_stand_in(dots: int) -> str:
    """The ASCII character that looks most like a pattern of braille dots."""
    dotted_rows = [row for row, (left, right) in enumerate(DOT_BITS) if dots & (left | right)]
    if not dotted_rows:
        return " "
    if dots.bit_count() == 1:
        return "."
    if dotted_rows[-1] - dotted_rows[0] >= 2:
        return ":"

    # What is left is a short stroke, in one row of dots or in two that touch.
    top_row = dotted_rows[0]
    if top_row == 0:
        return "'"
    if top_row == 1:
        return "-"
    return "."
