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
        self._editor = editor
        self._box = box
        self._polar = polar
        self._last_deg = self._direction_deg(x, y)
        self._owns_drag = editor.drag is None
        """Whether the mouse begins and ends this drag, and not a key."""
        if self._owns_drag:
            self._press(x, y)

    def _press(self, x: int, y: int) -> None:
        """Take hold of a curtain's top corner, or else put the cursor under the mouse."""
        cell = (x - self._box.x, y - self._box.y)
        for index, curtain in enumerate(self._editor.mask.curtains):
            if self._polar.cell(curtain.to_azimuth_deg, curtain.top_deg) == cell:
                self._editor.grab_corner(index)
                return
        self._editor.point_at(*self._last_deg)

    def move_to(self, x: int, y: int) -> None:
        editor = self._editor
        azimuth_deg, elevation_deg = self._direction_deg(x, y)
        last_azimuth_deg, last_elevation_deg = self._last_deg
        clockwise_deg = (azimuth_deg - last_azimuth_deg + 180) % 360 - 180  # The short way round.
        up_deg = elevation_deg - last_elevation_deg

        if editor.drag is None:
            if isinstance(editor.part, Curtain):
                editor.move()
            elif clockwise_deg == 0:
                return  # A new curtain needs a width.
            else:
                editor.begin_curtain(clockwise_deg)
                clockwise_deg = 0

        self._last_deg = azimuth_deg, elevation_deg
        editor.nudge(clockwise_deg, 0 if self._stays_on_ground() else up_deg)

    def _stays_on_ground(self) -> bool:
        """A curtain on the ground slides along it, so that it is not lifted off by accident."""
        moves_bottom = self._editor.drag in (DragMode.WHOLE, DragMode.BOTTOM_CORNER)
        return self._owns_drag and moves_bottom and self._editor.dragged_curtain.bottom_deg == 0

    def release(self) -> None:
        if self._owns_drag:
            self._editor.let_go()

    def _direction_deg(self, x: int, y: int) -> tuple[float, float]:
        """The direction of the middle of a cell of the screen, in whole steps of the editor."""
        plot_x, plot_y = x - self._box.x + 0.5, y - self._box.y + 0.5
        azimuths_deg, elevations_deg = self._polar.unproject(np.array([plot_x]), np.array([plot_y]))
        step_deg = self._editor.step_deg
        azimuth_deg = step_deg * round(azimuths_deg[0] / step_deg)
        elevation_deg = step_deg * round(elevations_deg[0] / step_deg)
        return azimuth_deg % 360, max(elevation_deg, 0.0)
