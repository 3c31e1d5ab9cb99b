"""Reading a chart of DOP bars back from its cells."""

import re

from skydop_tui.canvas.grid import Box

_EIGHTHS = dict(zip("▁▂▃▄▅▆▇", range(1, 8), strict=True)) | dict.fromkeys("█▓▒", 8)


def bar_heights(grid, box):
    """The height of each bar in a box, in eighths of a row. A cell in reverse is a full one."""

    def eighths(x, y):
        return 8 if "selected" in grid.roles[y][x] else _EIGHTHS.get(grid.characters[y][x], 0)

    rows = range(box.y, box.y + box.height)
    return [sum(eighths(x, y) for y in rows) for x in range(box.x, box.x + box.width)]


def sparkline(board):
    """The Sky view's sparkline at 80×24: its ticks from the top down, and its bars' heights."""
    axis_y = next(y for y, line in enumerate(board.lines) if "-1h" in line)
    box = Box(49, axis_y - 4, 30, 4)
    ticks = re.findall(r"([\d.]+)┤", "\n".join(board.lines[box.y : axis_y]))
    return ticks, bar_heights(board.app.screen.cells.grid, box)
