"""Editing a mask with a cursor, with undo and redo."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Curtain, Horizon, Mask, Part
from skydop_engine.masks.obstacles import HIGHEST_ANTENNA_M, Layer
from skydop_engine.masks.skyline import level, redrawn
from skydop_engine.receiver.checking.learning import Proposal
from skydop_tui.canvas.projection import COARSE_DEG, FINE_DEG
from skydop_tui.features.mask.geometry import (
    clamp,
    curtain_from,
    moved,
    rounded,
    with_bottom_corner_moved,
    with_top_corner_moved,
)
from skydop_tui.kit.state.undo import UndoHistory

ANTENNA_STEPS_M = {COARSE_DEG: 0.5, FINE_DEG: 0.1}
"""The step of the antenna's height that goes with each step of the cursor."""
_FIRST_CURSOR_DEG = (120.0, 40.0)
_NEW_WIDTH_DEG = 30.0


class DragMode(StrEnum):
    """What the arrow keys drag. The value is shown in the editor's heading."""

    WHOLE = "moving"
    TOP_CORNER = "resizing top"
    BOTTOM_CORNER = "resizing bottom"
    HORIZON = "drawing horizon"


@dataclass(frozen=True)
class Draft:
    """The editor's state, for drawing. The first fields are as in `MaskEditor`."""

    mask: Mask
    azimuth_deg: float
    elevation_deg: float
    step_deg: float
    selected: int | None
    drag: DragMode | None
    on_antenna: bool
    proposal: Proposal | None = None
    """A learned horizon, while its evidence is shown."""
    declination_deg: float | None = None
    """It is set while typed bearings are magnetic."""

    @property
    def part(self) -> Part | None:
        """The selected part."""
        return None if self.selected is None else self.mask.parts[self.selected]


class MaskEditor:
    """A mask being edited, its history, and a cursor that selects and drags its parts."""

    def __init__(self, mask: Mask, cancelled: Mask | None = None) -> None:
        """Start from `mask`. Redo brings back `cancelled`, the draft of an abandoned edit."""
        self.history = UndoHistory(mask, None if cancelled == mask else cancelled)
        self.azimuth_deg, self.elevation_deg = _FIRST_CURSOR_DEG
        self.step_deg = COARSE_DEG
        self.drag: DragMode | None = None
        self.on_antenna = False
        """Whether the antenna is selected, so that it is raised and lowered, not the cut-off."""
        self._chosen: int | None = None
        """The index of the part that was last added, dragged or picked by a key."""
        self._pinned = False
        """Whether the chosen part is selected even if it is not under the cursor."""
        self._merge_undo = False
        """Whether this drag has changed the mask already. All of a drag is one step of undo."""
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
        if self.on_antenna:
            return None
        if self.drag is not None or self._pinned:
            return self._chosen

        under_cursor = self._indexes_under_cursor()
        if not under_cursor:
            return None
        if self._chosen in under_cursor:
            return self._chosen
        curtains = [index for index in under_cursor if index < len(self.mask.curtains)]
        return curtains[-1] if curtains else under_cursor[0]  # The newest curtain lies on top.

    def _indexes_under_cursor(self) -> list[int]:
        """The parts that hide the cursor's direction, but for the horizon profile."""
        mask = self.mask
        azimuth_deg, elevation_deg = np.array([self.azimuth_deg]), np.array([self.elevation_deg])
        return [
            index
            for index, part in enumerate(mask.parts)
            if not isinstance(part, Horizon) and mask.hidden_by(part, azimuth_deg, elevation_deg)[0]
        ]

    @property
    def part(self) -> Part | None:
        """The selected part."""
        return None if self.selected is None else self.mask.parts[self.selected]

    @property
    def dragged_curtain(self) -> Curtain:
        """The curtain that is being moved or resized."""
        assert self._chosen is not None
        return self.mask.curtains[self._chosen]

    def draft(self) -> Draft:
        return Draft(
            mask=self.mask,
            azimuth_deg=self.azimuth_deg,
            elevation_deg=self.elevation_deg,
            step_deg=self.step_deg,
            selected=self.selected,
            drag=self.drag,
            on_antenna=self.on_antenna,
        )

    def point_at(self, azimuth_deg: float, elevation_deg: float) -> None:
        """Put the cursor somewhere, so that it selects what is there."""
        self.azimuth_deg, self.elevation_deg = azimuth_deg, elevation_deg
        self.on_antenna = False
        self._pinned = False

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
        """Bring a stretch of the horizon round the cursor to the cursor's elevation."""
        before = self.mask
        start_deg = self.azimuth_deg - width_deg / 2
        horizon = before.horizon or level(before.floor_deg)
        horizon = redrawn(horizon, start_deg, width_deg, self.elevation_deg)
        self.history.change(replace(before, horizon=horizon), merge=self._merge_undo)
        if self.mask != before:
            self._merge_undo = True

    def _drag_curtain(self, clockwise_deg: float, up_deg: float) -> None:
        before = self.dragged_curtain
        if self.drag is DragMode.WHOLE:
            up_deg = clamp(up_deg, -before.bottom_deg, 90 - before.top_deg)
            after = moved(before, clockwise_deg, up_deg)
        elif self.drag is DragMode.TOP_CORNER:
            after = with_top_corner_moved(before, clockwise_deg, up_deg)
        else:
            after = with_bottom_corner_moved(before, clockwise_deg, up_deg)

        self._store(replace(after, name=before.name), self._chosen, merge=self._merge_undo)
        if self.dragged_curtain != before:
            self._merge_undo = True

        if self.drag is DragMode.WHOLE:
            self._move_cursor(clockwise_deg, up_deg)
        else:
            self._cursor_to_corner()

    def new_curtain(self, clockwise_deg: float = _NEW_WIDTH_DEG) -> Curtain:
        """A curtain from the ground up to the cursor, which is at one of its sides.

        It reaches `clockwise_deg` of azimuth from there, and anticlockwise if that is negative.
        """
        start_deg = self.azimuth_deg + min(clockwise_deg, 0)
        top_deg = max(self.elevation_deg, COARSE_DEG)
        return curtain_from(start_deg, abs(clockwise_deg), 0.0, top_deg)

    def add(self) -> None:
        """Add a curtain at the cursor, and start dragging its top corner."""
        self._store(self.new_curtain(), None)
        self._set_drag(DragMode.TOP_CORNER)

    def begin_curtain(self, clockwise_deg: float) -> None:
        """Add a `new_curtain`, and start dragging the side that is away from the cursor."""
        self._store(self.new_curtain(clockwise_deg), None)
        self._set_drag(DragMode.TOP_CORNER if clockwise_deg > 0 else DragMode.BOTTOM_CORNER)
        self._merge_undo = True

    def grab_corner(self, index: int) -> None:
        """Start dragging the top corner of the curtain at an index."""
        self._chosen = index
        self._set_drag(DragMode.TOP_CORNER)

    def move(self) -> None:
        """Start or stop dragging the selected curtain as a whole."""
        self._chosen = self._require_curtain()
        self._set_drag(None if self.drag is DragMode.WHOLE else DragMode.WHOLE)

    def resize(self) -> None:
        """Start dragging the selected curtain's top corner, or switch to the other corner."""
        self._chosen = self._require_curtain()
        at_top = self.drag is DragMode.TOP_CORNER
        self._set_drag(DragMode.BOTTOM_CORNER if at_top else DragMode.TOP_CORNER)

    def draw_horizon(self) -> None:
        """Start or stop drawing the horizon. The cursor first jumps onto the present profile."""
        self._chosen = None
        self._set_drag(None if self.drag is DragMode.HORIZON else DragMode.HORIZON)
        if self.drag is not None and self.mask.horizon is not None:
            profile_deg = self.mask.horizon.elevation_deg(np.array([self.azimuth_deg]))[0]
            self.elevation_deg = clamp(round(profile_deg), self.mask.floor_deg, 90)

    def set_mask(self, mask: Mask) -> None:
        self.history.change(mask)
        self.let_go()

    def set_horizon(self, horizon: Horizon) -> None:
        self.set_mask(replace(self.mask, horizon=horizon))

    def remove_horizon(self) -> None:
        if self.mask.horizon is None:
            raise SkydopError("there is no horizon profile")
        self.set_mask(replace(self.mask, horizon=None))

    def let_go(self) -> None:
        """End any drag, and select only what is under the cursor."""
        self._set_drag(None)

    def delete(self) -> None:
        if self.selected is None:
            raise SkydopError("the cursor is on no obstacle")
        self.set_mask(self.mask.without(self.selected))
        self._chosen = None

    def next_part(self) -> None:
        """Select the next part. After the last comes the antenna, if its height matters."""
        parts = self.mask.parts
        if not parts:
            raise SkydopError("there are no obstacles yet")
        following = 0 if self.selected is None else self.selected + 1
        if following == len(parts) and self.mask.obstacles:
            self.toggle_antenna()
        else:
            self._select(following % len(parts))

    def toggle_antenna(self) -> None:
        was_on_antenna = self.on_antenna
        self.let_go()
        self.on_antenna = not was_on_antenna

    def put(self, part: Part, index: int | None) -> None:
        """Replace the part at an index, or add one if that is None, and select it."""
        self._store(part, index)
        assert self._chosen is not None
        self._select(self._chosen)

    def set_antenna(self, antenna_m: float) -> None:
        self.history.change(replace(self.mask, antenna_m=antenna_m))

    def set_cutoff(self, cutoff_deg: float) -> None:
        self.history.change(replace(self.mask, cutoff_deg=cutoff_deg))
        self._merge_undo = False

    def shift(self, steps: int) -> None:
        """Raise or lower the antenna if it is selected, and else the cut-off."""
        if self.on_antenna:
            self._shift_antenna(steps)
        else:
            self._shift_cutoff(steps)

    def _shift_antenna(self, steps: int) -> None:
        antenna_m = self.mask.antenna_m + steps * ANTENNA_STEPS_M[self.step_deg]
        self.set_antenna(clamp(antenna_m, 0, HIGHEST_ANTENNA_M))

    def _shift_cutoff(self, steps: int) -> None:
        """Raise or lower the cut-off. A step that would cross 0° stops on it."""
        before_deg = self.mask.cutoff_deg
        after_deg = clamp(before_deg + steps * self.step_deg, -90, 90)
        crosses_zero = before_deg * after_deg < 0
        self.set_cutoff(0.0 if crosses_zero else after_deg)

    def undo(self) -> None:
        self.history.undo()
        self.let_go()

    def redo(self) -> None:
        self.history.redo()
        self.let_go()

    def _require_curtain(self) -> int:
        """The index of the selected part, which must be a curtain."""
        if self.selected is None or self.selected >= len(self.mask.curtains):
            raise SkydopError("the cursor is on no curtain")
        return self.selected

    def _store(self, part: Part, index: int | None, *, merge: bool = False) -> None:
        """Replace the part at an index, or add one if that is None, and make it the chosen one."""
        parts = list(self.mask.parts)
        if index is None:
            index = len(parts)
        parts[index : index + 1] = [part]
        mask = self.mask.with_parts(parts)
        self.history.change(mask, merge=merge)

        # A mask sorts its parts by kind, so this one may have moved.
        equal_indexes = [at for at, other in enumerate(mask.parts) if other == part]
        self._chosen = index if index in equal_indexes else equal_indexes[-1]

    def _set_drag(self, drag: DragMode | None) -> None:
        self.drag = drag
        self.on_antenna = False
        self._pinned = False
        self._merge_undo = False
        if drag in (DragMode.TOP_CORNER, DragMode.BOTTOM_CORNER):
            self._cursor_to_corner()

    def _move_cursor(self, clockwise_deg: float, up_deg: float) -> None:
        azimuth_deg = rounded(self.azimuth_deg + clockwise_deg) % 360
        elevation_deg = clamp(self.elevation_deg + up_deg, self.mask.floor_deg, 90)
        self.point_at(azimuth_deg, elevation_deg)

    def _cursor_to_corner(self) -> None:
        curtain = self.dragged_curtain
        if self.drag is DragMode.TOP_CORNER:
            self.azimuth_deg, self.elevation_deg = curtain.to_azimuth_deg % 360, curtain.top_deg
        else:
            self.azimuth_deg, self.elevation_deg = curtain.from_azimuth_deg, curtain.bottom_deg

    def _select(self, index: int) -> None:
        """Choose a part, and put the cursor in its middle unless it goes all round."""
        part = self.mask.parts[index]
        if isinstance(part, Curtain):
            azimuth_deg = rounded(part.from_azimuth_deg + _half_in_steps(part.width_deg)) % 360
            elevation_deg = part.bottom_deg + _half_in_steps(part.top_deg - part.bottom_deg)
            self.point_at(azimuth_deg, elevation_deg)
        elif not isinstance(part, Horizon | Layer):
            start_deg, width_deg = part.extent_deg
            middle_deg = float(round(start_deg + width_deg / 2) % 360)
            top_deg = float(part.top_deg(np.array([middle_deg]), self.mask.antenna_m)[0])
            self.point_at(middle_deg, max(_half_in_steps(top_deg), 0))
        self.let_go()
        self._chosen = index
        self._pinned = True


def _half_in_steps(angle_deg: float) -> float:
    """Half of an angle, rounded down to whole coarse steps of the cursor."""
    return angle_deg / 2 // COARSE_DEG * COARSE_DEG
