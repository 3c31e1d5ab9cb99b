"""Editing a mask with a cursor, with undo and redo."""

from dataclasses import replace
from enum import StrEnum

import numpy as np

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Curtain, Horizon, Mask, Part
from skydop_engine.masks.obstacles import HIGHEST_ANTENNA_M, Layer
from skydop_engine.masks.skyline import level, redrawn
from skydop_tui.canvas.projection import COARSE_DEG, FINE_DEG
from skydop_tui.features.mask.panel import ANTENNA_STEPS_M, Draft
from skydop_tui.kit.state.undo import UndoHistory

_NEW_WIDTH_DEG = 30.0


class DragMode(StrEnum):
    """What the arrow keys drag. The value is shown in the editor's heading."""

    WHOLE = "moving"
    TOP_CORNER = "resizing top"
    BOTTOM_CORNER = "resizing bottom"
    HORIZON = "drawing horizon"


class MaskEditor:
    """A mask being edited, its history, and a cursor that selects and drags its parts."""

    def __init__(self, mask: Mask, cancelled: Mask | None = None) -> None:
        """Start from `mask`. Redo brings back `cancelled`, the draft of an abandoned edit."""
        self.history = UndoHistory(mask, None if cancelled == mask else cancelled)
        self.azimuth_deg, self.elevation_deg = 120.0, 40.0
        self.step_deg = COARSE_DEG
        self.drag: DragMode | None = None
        self.on_antenna = False
        """Whether the antenna is selected, so that it is raised and lowered, not the cut-off."""
        self._chosen: int | None = None
        self._pinned = self._merge_undo = False
        if mask.curtains:
            self.next_part()

    @property
    def mask(self) -> Mask:
        return self.history.value

    @property
    def selected(self) -> int | None:
        """The index in the mask's parts of the one chosen, or else of one under the cursor.

        A choice holds until the cursor moves, since a low wall may hide nothing to point at.
        """
        mask = self.mask
        if self.on_antenna:
            return None
        if self.drag is not None or self._pinned:
            return self._chosen
        cursor = np.array([self.azimuth_deg]), np.array([self.elevation_deg])
        under = [
            number
            for number, part in enumerate(mask.parts)
            if not isinstance(part, Horizon) and mask.hidden_by(part, *cursor)[0]
        ]
        curtains = [number for number in under if number < len(mask.curtains)]
        return self._chosen if self._chosen in under else next(iter(curtains[::-1] + under), None)

    @property
    def part(self) -> Part | None:
        return None if self.selected is None else self.mask.parts[self.selected]

    def draft(self) -> Draft:
        cursor_deg = self.azimuth_deg, self.elevation_deg
        return Draft(
            self.mask, *cursor_deg, self.step_deg, self.selected, self.drag, self.on_antenna
        )

    def point_at(self, azimuth_deg: float, elevation_deg: float) -> None:
        self.azimuth_deg, self.elevation_deg = azimuth_deg, elevation_deg
        self.on_antenna = self._pinned = False

    def toggle_step(self) -> None:
        self.step_deg = FINE_DEG if self.step_deg == COARSE_DEG else COARSE_DEG

    def nudge(self, clockwise_deg: float, up_deg: float) -> None:
        """Move the cursor, and with it whatever is being dragged."""
        if self.drag is DragMode.HORIZON:
            self._move_cursor(clockwise_deg, up_deg)
            self._drag_horizon(abs(clockwise_deg) or self.step_deg)
        elif self.drag is None or self._chosen is None:
            self._move_cursor(clockwise_deg, up_deg)
        else:
            self._drag_curtain(clockwise_deg, up_deg)

    def _drag_horizon(self, width_deg: float) -> None:
        before, start_deg = self.mask, self.azimuth_deg - width_deg / 2
        horizon = before.horizon or level(before.floor_deg)
        horizon = redrawn(horizon, start_deg, width_deg, self.elevation_deg)
        self.history.change(replace(before, horizon=horizon), merge=self._merge_undo)
        self._merge_undo |= self.mask != before

    def _drag_curtain(self, clockwise_deg: float, up_deg: float) -> None:
        curtain = self.current()
        start, width = curtain.from_azimuth_deg, curtain.width_deg
        bottom, top = curtain.bottom_deg, curtain.top_deg
        least_width, least_height = min(width, FINE_DEG), min(top - bottom, FINE_DEG)
        if self.drag is DragMode.WHOLE:
            up_deg = _clamp(up_deg, -bottom, 90 - top)
            start, bottom, top = start + clockwise_deg, bottom + up_deg, top + up_deg
        elif self.drag is DragMode.TOP_CORNER:
            width = _clamp(width + clockwise_deg, least_width, 360)
            top = _clamp(top + up_deg, bottom + least_height, 90)
        else:
            end, width = start + width, _clamp(width - clockwise_deg, least_width, 360)
            start, bottom = end - width, _clamp(bottom + up_deg, 0, top - least_height)
        # One drag is one step of undo.
        moved = replace(_curtain(start, width, bottom, top), name=curtain.name)
        self._put(self._chosen, moved, merge=self._merge_undo)
        self._merge_undo |= self.current() != curtain
        if self.drag is DragMode.WHOLE:
            self._move_cursor(clockwise_deg, up_deg)
        else:
            self._cursor_to_corner()

    def new_curtain(self) -> Curtain:
        """A curtain from the ground up to the cursor, extending clockwise from it."""
        return _curtain(self.azimuth_deg, _NEW_WIDTH_DEG, 0.0, max(self.elevation_deg, COARSE_DEG))

    def add(self) -> None:
        self._put(None, self.new_curtain())
        self._set_drag(DragMode.TOP_CORNER)

    def begin_curtain(self, clockwise_deg: float) -> None:
        """Add a curtain from the cursor to so far round, and start dragging that side of it."""
        start_deg = self.azimuth_deg + min(clockwise_deg, 0)
        top_deg = max(self.elevation_deg, COARSE_DEG)
        self._put(None, _curtain(start_deg, abs(clockwise_deg), 0.0, top_deg))
        self._set_drag(DragMode.TOP_CORNER if clockwise_deg > 0 else DragMode.BOTTOM_CORNER)
        self._merge_undo = True

    def grab_corner(self, number: int) -> None:
        self._chosen = number
        self._set_drag(DragMode.TOP_CORNER)

    def move(self) -> None:
        """Start or stop dragging the selected curtain as a whole."""
        self._chosen = self._require_selected()
        self._set_drag(None if self.drag is DragMode.WHOLE else DragMode.WHOLE)

    def resize(self) -> None:
        """Start dragging the selected curtain's top corner, or switch to the other corner."""
        self._chosen = self._require_selected()
        at_top = self.drag is DragMode.TOP_CORNER
        self._set_drag(DragMode.BOTTOM_CORNER if at_top else DragMode.TOP_CORNER)

    def draw_horizon(self) -> None:
        """Start or stop drawing the horizon. The cursor first jumps onto the present profile."""
        self._chosen = None
        self._set_drag(None if self.drag is DragMode.HORIZON else DragMode.HORIZON)
        if self.drag is not None and self.mask.horizon is not None:
            under_deg = self.mask.horizon.elevation_deg(np.array([self.azimuth_deg]))[0]
            self.elevation_deg = _clamp(round(under_deg), self.mask.floor_deg, 90)

    def load(self, new: Mask | Horizon | None) -> None:
        """Replace the whole mask, or only its horizon profile. None removes the profile."""
        if new is None and self.mask.horizon is None:
            raise SkydopError("there is no horizon profile")
        self.history.change(new if isinstance(new, Mask) else replace(self.mask, horizon=new))
        self.let_go()

    def let_go(self) -> None:
        self._set_drag(None)

    def delete(self) -> None:
        if self.selected is None:
            raise SkydopError("the cursor is on no obstacle")
        self.history.change(self.mask.without(self.selected))
        self._chosen = None
        self.let_go()

    def next_part(self) -> None:
        """Select the next part. After the last comes the antenna, if its height matters."""
        mask, number = self.mask, 0 if self.selected is None else self.selected + 1
        if not mask.parts:
            raise SkydopError("there are no obstacles yet")
        if number == len(mask.parts) and mask.obstacles:
            self.toggle_antenna()
        else:
            self._select(number % len(mask.parts))

    def toggle_antenna(self) -> None:
        wanted = not self.on_antenna
        self.let_go()
        self.on_antenna = wanted

    def put(self, part: Part, number: int | None, merge: bool = False) -> None:
        """Replace the part at an index, or add one if that is None, and select it."""
        self._put(number, part, merge)
        assert self._chosen is not None
        self._select(self._chosen)

    def set_antenna(self, antenna_m: float) -> None:
        self.history.change(replace(self.mask, antenna_m=antenna_m))

    def shift(self, steps: int) -> None:
        """Raise or lower the antenna if it is selected, and else the cut-off."""
        if not self.on_antenna:
            self.shift_cutoff(steps)
            return
        step_m = ANTENNA_STEPS_M[self.step_deg]
        self.set_antenna(_clamp(self.mask.antenna_m + steps * step_m, 0, HIGHEST_ANTENNA_M))

    def set_cutoff(self, cutoff_deg: float) -> None:
        self.history.change(replace(self.mask, cutoff_deg=cutoff_deg))
        self._merge_undo = False

    def shift_cutoff(self, steps: int) -> None:
        """Raise or lower the cut-off. A step that would cross the level stops on it."""
        before_deg = self.mask.cutoff_deg
        after_deg = _clamp(before_deg + steps * self.step_deg, -90, 90)
        self.set_cutoff(0.0 if before_deg * after_deg < 0 else after_deg)

    def undo(self) -> None:
        self.history.undo()
        self.let_go()

    def redo(self) -> None:
        self.history.redo()
        self.let_go()

    def _require_selected(self) -> int:
        if self.selected is None or self.selected >= len(self.mask.curtains):
            raise SkydopError("the cursor is on no curtain")
        return self.selected

    def current(self) -> Curtain:
        assert self._chosen is not None
        return self.mask.curtains[self._chosen]

    def _put(self, number: int | None, part: Part, merge: bool = False) -> None:
        parts = self.mask.parts
        at = len(parts) if number is None else number
        mask = self.mask.with_parts((*parts[:at], part, *parts[at + 1 :]))
        self.history.change(mask, merge)
        alike = [index for index, one in enumerate(mask.parts) if one == part]
        self._chosen = at if at in alike else alike[-1]

    def _set_drag(self, drag: DragMode | None) -> None:
        self.drag = drag
        self.on_antenna = self._pinned = self._merge_undo = False
        if drag in (DragMode.TOP_CORNER, DragMode.BOTTOM_CORNER):
            self._cursor_to_corner()

    def _move_cursor(self, clockwise_deg: float, up_deg: float) -> None:
        self.point_at(
            _rounded(self.azimuth_deg + clockwise_deg) % 360,
            _clamp(self.elevation_deg + up_deg, self.mask.floor_deg, 90),
        )

    def _cursor_to_corner(self) -> None:
        curtain = self.current()
        if self.drag is DragMode.TOP_CORNER:
            self.azimuth_deg, self.elevation_deg = curtain.to_azimuth_deg % 360, curtain.top_deg
        else:
            self.azimuth_deg, self.elevation_deg = curtain.from_azimuth_deg, curtain.bottom_deg

    def _select(self, number: int) -> None:
        """Choose a part, and put the cursor in its middle unless it goes all round."""
        part = self.mask.parts[number]
        if isinstance(part, Curtain):
            azimuth_deg = _rounded(part.from_azimuth_deg + part.width_deg // 10 * 5) % 360
            self.point_at(azimuth_deg, part.bottom_deg + (part.top_deg - part.bottom_deg) // 10 * 5)
        elif not isinstance(part, Horizon | Layer):
            start_deg, width_deg = part.extent_deg
            middle_deg = round(start_deg + width_deg / 2) % 360
            top_deg = part.top_deg(np.array([middle_deg]), self.mask.antenna_m)[0]
            self.point_at(middle_deg, max(float(top_deg) // 10 * 5, 0))
        self.let_go()
        self._chosen, self._pinned = number, True


def _rounded(angle_deg: float) -> float:
    """Round away the errors that repeated steps would leave in a saved file."""
    return round(angle_deg, 9) + 0.0


def _clamp(angle_deg: float, low_deg: float, high_deg: float) -> float:
    return _rounded(min(max(angle_deg, low_deg), high_deg))


def _curtain(start_deg: float, width_deg: float, bottom_deg: float, top_deg: float) -> Curtain:
    if width_deg >= 360:
        return Curtain(0.0, 360.0, _rounded(bottom_deg), _rounded(top_deg))
    end_deg = start_deg + width_deg
    return Curtain(*map(_rounded, (start_deg % 360, end_deg % 360, bottom_deg, top_deg)))
