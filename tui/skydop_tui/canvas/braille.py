"""Curves in braille, at two by four dots to a cell."""

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_tui.canvas.grid import Cell

DOTS_ACROSS, DOTS_DOWN = 2, 4
BLANK = 0x2800
"""The code point of the pattern with no dots. Any other is this plus the bits of its dots."""
PATTERN_COUNT = 256
DOT_BITS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
"""The bit that Unicode gives each dot, by its row and then its column within the cell."""


def dotted_cells(x: FloatArray, y: FloatArray) -> dict[Cell, int]:
    """The bits of the dots in each cell that some points fall in.

    `x` and `y` have the same shape and are in cells, where cell n spans n to n + 1.
    """
    dot_columns = np.floor(np.ravel(x) * DOTS_ACROSS).astype(int).tolist()
    dot_rows = np.floor(np.ravel(y) * DOTS_DOWN).astype(int).tolist()

    cells: dict[Cell, int] = {}
    for dot_column, dot_row in set(zip(dot_columns, dot_rows, strict=True)):
        cell = dot_column // DOTS_ACROSS, dot_row // DOTS_DOWN
        bit = DOT_BITS[dot_row % DOTS_DOWN][dot_column % DOTS_ACROSS]
        cells[cell] = cells.get(cell, 0) | bit
    return cells
