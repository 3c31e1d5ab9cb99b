"""The dashboard's output settings."""

from dataclasses import dataclass, field

from skydop_tui.canvas.ascii import grid_to_ascii
from skydop_tui.canvas.grid import Grid
from skydop_tui.terminal import capabilities
from skydop_tui.terminal.encoder import Encoder
from skydop_tui.terminal.pacer import Pacer
from skydop_tui.terminal.palette import Palette, Theme, colour_system
from skydop_tui.terminal.wire import Wire

# How long the terminal may take over its first reply to the pacer.
_LOCAL_REPLY_S = 1.0
_REMOTE_REPLY_S = 3.0


@dataclass
class Display:
    """The theme, character set and frame rate of this run, and its `Wire` to the terminal."""

    theme: Theme
    ascii_only: bool
    fps: float
    chosen_aspect: float | None
    bandwidth_bit_s: float | None
    mouse: bool = True
    charts_ready: bool = False
    """Whether plotext has loaded. Until then, views leave out their line charts."""
    palette: Palette = field(init=False)
    wire: Wire = field(init=False)

    def __post_init__(self) -> None:
        self.palette = self._palette()
        first_reply_timeout_s = _REMOTE_REPLY_S if capabilities.is_remote() else _LOCAL_REPLY_S
        pacer = Pacer(self.bandwidth_bit_s, first_reply_timeout_s)
        encoder = Encoder(self.palette, capabilities.erases_in_colour())
        self.wire = Wire(encoder, pacer)

    def _palette(self) -> Palette:
        return Palette(self.theme, colour_system(), capabilities.no_colour())

    def use_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.palette = self._palette()
        self.wire.encoder.use_palette(self.palette)

    @property
    def cell_aspect(self) -> float:
        return self.chosen_aspect or capabilities.cell_aspect()

    def fitted(self, grid: Grid) -> Grid:
        """Convert a grid to ASCII, in place, if this run is limited to ASCII."""
        if self.ascii_only:
            grid_to_ascii(grid)
        return grid
