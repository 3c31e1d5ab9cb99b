"""The widget that shows a grid of cells, and sends the terminal only those that change."""

from collections.abc import Callable

from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from skydop_tui.drawing.grid import Grid
from skydop_tui.terminal.encoder import Encoder
from skydop_tui.terminal.palette import Palette


class CellView(Widget):
    """Fills its screen.

    Textual repaints a dirty row from the widget's left edge, and restates both colours for each
    run. So it is left the whole repaints (resizes, dialogs closing), and changes go out directly.
    """

    ALLOW_SELECT = False

    def __init__(self, palette: Palette, send: Callable[[str], None]) -> None:
        super().__init__()
        self.grid = Grid(0, 0)
        self._send = send
        self._palette = palette
        self._encoder = Encoder(palette)

    def show(self, grid: Grid, palette: Palette) -> None:
        old, self.grid = self.grid, grid
        if palette is not self._palette:
            self._palette, self._encoder = palette, Encoder(palette)
            self.refresh()
        elif (old.width, old.height) != (grid.width, grid.height) or not self.screen.is_active:
            self.refresh()
        elif changes := self._encoder.changes(old, grid):
            self._send(changes)

    def render_lines(self, crop: Region) -> list[Strip]:
        blank = self._palette["text"]
        return [self._strip(y).crop_extend(crop.x, crop.right, blank) for y in crop.line_range]

    def _strip(self, y: int) -> Strip:
        spans = self.grid.spans(y) if y < self.grid.height else ()
        return Strip([Segment(text, self._palette[role]) for text, role in spans])
