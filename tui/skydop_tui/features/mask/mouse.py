"""Dragging curtains with the mouse."""

import numpy as np

from skydop_engine.masks.mask import Curtain
from skydop_tui.canvas.grid import Box
from skydop_tui.canvas.projection import Projection
from skydop_tui.features.mask.editor import DragMode, MaskEditor


class MouseDrag:
    """One drag, from the press of the button to its release.

    Pressing on a curtain's top corner resizes it, and elsewhere on it moves it. Dragging from open
    sky draws a new curtain. While a key has taken hold of something, the mouse drags that.
    """

    def __init__(self, editor: MaskEditor, box: Box, polar: Projection, x: int, y: int) -> None:
        self._editor, self._box, self._polar = editor, box, polar
        self._last_deg = self._direction_deg(x, y)
        self._holds = editor.drag is None
        if not self._holds:
            return
        for number, curtain in enumerate(editor.mask.curtains):
            if polar.cell(curtain.to_azimuth_deg, curtain.top_deg) == (x - box.x, y - box.y):
                editor.grab_corner(number)
                return
        editor.point_at(*self._last_deg)

    def move_to(self, x: int, y: int) -> None:
        editor, (azimuth_deg, elevation_deg) = self._editor, self._direction_deg(x, y)
        clockwise_deg = (azimuth_deg - self._last_deg[0] + 180) % 360 - 180
        up_deg = elevation_deg - self._last_deg[1]
        if editor.drag is None and not isinstance(editor.part, Curtain):
            if not clockwise_deg:
                return
            editor.begin_curtain(clockwise_deg)
            clockwise_deg = 0
        elif editor.drag is None:
            editor.move()
        self._last_deg = azimuth_deg, elevation_deg
        # A curtain that stands on the ground slides along it, and is not lifted off it by accident.
        sliding = editor.drag in (DragMode.WHOLE, DragMode.BOTTOM_CORNER) and self._holds
        level = sliding and not editor.current().bottom_deg
        editor.nudge(clockwise_deg, 0 if level else up_deg)

    def release(self) -> None:
        if self._holds:
            self._editor.let_go()

    def _direction_deg(self, x: int, y: int) -> tuple[float, float]:
        """The direction of a cell of the screen, in whole steps of the editor."""
        cell = np.array([x - self._box.x + 0.5]), np.array([y - self._box.y + 0.5])
        step_deg = self._editor.step_deg
        azimuth_deg, elevation_deg = (
            step_deg * round(angle[0] / step_deg) for angle in self._polar.unproject(*cell)
        )
        return azimuth_deg % 360, max(elevation_deg, 0.0)
