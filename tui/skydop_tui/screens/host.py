"""What the screens need from the application that shows them."""

from typing import Protocol

from skydop_tui.state.session import Session
from skydop_tui.terminal.palette import Palette, Theme


class Host(Protocol):
    session: Session
    palette: Palette
    ascii_only: bool
    fps: float
    charts_ready: bool
    last_key_s: float

    @property
    def cell_aspect(self) -> float: ...

    def redraw(self) -> None:
        """Redraw whichever view is showing."""

    def send(self, sequences: str) -> None:
        """Write straight to the terminal."""

    async def show_view(self, name: str) -> None:
        """Go to the view of this name, from any other."""

    def use_theme(self, theme: Theme) -> None: ...
