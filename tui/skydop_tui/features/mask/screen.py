"""The mask editor's screen, and the handlers of its keys."""

from collections.abc import Awaitable, Callable
from dataclasses import replace
from functools import cached_property, partialmethod

from textual import events

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Curtain, Mask
from skydop_engine.receiver.checking.learning import Proposal
from skydop_tui.canvas.grid import Grid
from skydop_tui.canvas.projection import FINE_DEG, Projection
from skydop_tui.features.mask.editor import MaskEditor
from skydop_tui.features.mask.import_dialog import ask_file
from skydop_tui.features.mask.learn_dialog import learn_horizon
from skydop_tui.features.mask.mouse import MouseDrag
from skydop_tui.features.mask.obstacle_dialogs import ObstacleDialogs
from skydop_tui.features.mask.rescue import Drafts
from skydop_tui.features.mask.view import draw_mask_view
from skydop_tui.inputs.masks import compass_at
from skydop_tui.kit.screens.dialogs import Form, open_dialog
from skydop_tui.kit.screens.host import Host
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.kit.screens.saving import after_keeping_mask, ask_site_name
from skydop_tui.kit.state.frame import Frame
from skydop_tui.notation.numbers import parse_number
from skydop_tui.notation.text import Remark


class MaskScreen(LiveScreen):
    """Passes keys to a `MaskEditor`. The session's mask changes only when the edit is applied."""

    def __init__(self, host: Host) -> None:
        if host.session.scene.whole_sphere:
            key = host.session.keymap.shown("home")
            raise SkydopError(f"the geocentre has no horizon and no mask; {key} goes home")
        super().__init__(host)
        self._drafts = self.session.state(Drafts)
        self.editor = MaskEditor(self.session.scene.mask, self._drafts.cancelled)
        self._proposal: Proposal | None = None
        self._evidence_shown = True
        self._mouse: MouseDrag | None = None

    def redraw(self) -> None:
        self._drafts.in_editor = self.editor.mask
        super().redraw()

    def draw(self, frame: Frame, width: int, height: int) -> Grid:
        proposal = self._proposal if self._evidence_shown else None
        east_deg = self._compass[0] if self._drafts.magnetic else None
        draft = replace(self.editor.draft(), proposal=proposal, declination_deg=east_deg)
        return draw_mask_view(frame, draft, width, height, self.placer)

    def unavailable(self) -> set[str]:
        editor = self.editor
        idle = {
            "mask_undo": not editor.history.can_undo,
            "mask_redo": not editor.history.can_redo,
            "mask_next": not editor.mask.parts,
            "mask_clear": editor.mask.horizon is None,
            "mask_evidence": self._proposal is None,
            "mask_delete": editor.selected is None,
            **dict.fromkeys(("mask_move", "mask_resize"), not isinstance(editor.part, Curtain)),
        }
        return {name for name in idle if idle[name]}

    def on_mouse_down(self, event: events.MouseDown) -> None:
        x, y = event.screen_x, event.screen_y
        for box, _, values in self.cells.grid.hotspots if event.button == 1 else ():
            if box.holds(x, y) and values and isinstance(polar := values[0], Projection):
                self._mouse = MouseDrag(self.editor, box, polar, x, y)
                self.redraw()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self._mouse is not None:
            self._mouse.move_to(event.screen_x, event.screen_y)
            self.redraw()

    def on_mouse_up(self) -> None:
        if self._mouse is not None:
            self._mouse.release()
            self._mouse = None
            self.redraw()

    def _nudge(self, clockwise: int, up: int, step_deg: float | None = None) -> None:
        step_deg = step_deg or self.editor.step_deg
        self.editor.nudge(clockwise * step_deg, up * step_deg)

    do_mask_left = partialmethod(_nudge, -1, 0)
    do_mask_right = partialmethod(_nudge, 1, 0)
    do_mask_up = partialmethod(_nudge, 0, 1)
    do_mask_down = partialmethod(_nudge, 0, -1)
    do_mask_fine_left = partialmethod(_nudge, -1, 0, FINE_DEG)
    do_mask_fine_right = partialmethod(_nudge, 1, 0, FINE_DEG)
    do_mask_fine_up = partialmethod(_nudge, 0, 1, FINE_DEG)
    do_mask_fine_down = partialmethod(_nudge, 0, -1, FINE_DEG)

    def _edit(self, method: Callable[..., None], *arguments: object) -> None:
        method(self.editor, *arguments)

    do_mask_step = partialmethod(_edit, MaskEditor.toggle_step)
    do_mask_add = partialmethod(_edit, MaskEditor.add)
    do_mask_raise = partialmethod(_edit, MaskEditor.shift, 1)
    do_mask_lower = partialmethod(_edit, MaskEditor.shift, -1)
    do_mask_antenna = partialmethod(_edit, MaskEditor.toggle_antenna)
    do_mask_draw = partialmethod(_edit, MaskEditor.draw_horizon)
    do_mask_clear = partialmethod(_edit, MaskEditor.load, None)
    do_mask_undo = partialmethod(_edit, MaskEditor.undo)
    do_mask_redo = partialmethod(_edit, MaskEditor.redo)

    def _edit_selected(self, act: Callable[[MaskEditor], None]) -> None:
        """Run an edit that needs something selected. If nothing is, say which keys give one."""
        try:
            act(self.editor)
        except SkydopError as error:
            key = self.session.keymap.shown
            if self.editor.part is not None:
                raise SkydopError(
                    f"only a curtain is dragged; {key('mask_type')} edits this"
                ) from None
            advice = f"{key('mask_next')} goes to one, " if self.editor.mask.parts else ""
            raise SkydopError(f"{error}: {advice}{key('mask_add')} adds one") from None

    do_mask_next = partialmethod(_edit_selected, MaskEditor.next_part)
    do_mask_move = partialmethod(_edit_selected, MaskEditor.move)
    do_mask_resize = partialmethod(_edit_selected, MaskEditor.resize)
    do_mask_delete = partialmethod(_edit_selected, MaskEditor.delete)

    async def do_mask_import(self) -> None:
        await ask_file(self, self.editor)

    async def do_mask_learn(self) -> None:
        await learn_horizon(self, self._load_proposal)

    def _load_proposal(self, proposal: Proposal) -> None:
        self.editor.load(proposal.horizon)
        self._proposal, self._evidence_shown = proposal, True

    def do_mask_evidence(self) -> None:
        if self._proposal is None:
            key = self.session.keymap.shown("mask_learn")
            raise SkydopError(f"there is no evidence yet; {key} gathers it")
        self._evidence_shown = not self._evidence_shown

    def on_unmount(self) -> None:
        self.session.jobs.abandon("learning")
        self.session.jobs.abandon("importing")

    async def _close(self) -> None:
        await self.app.pop_screen()
        self._drafts.in_editor = None

    @cached_property
    def _compass(self) -> tuple[float, list[str]]:
        """The declination here today, and what to say of it."""
        return compass_at(self.session.scene.observer, self.session.real_time.utc_now())

    def _declination_deg(self) -> float:
        """The declination, after warning of any doubt about it."""
        east_deg, messages = self._compass
        self.session.notices.warn([text for text in messages if not isinstance(text, Remark)])
        return east_deg

    def do_mask_compass(self) -> None:
        self._drafts.magnetic = not self._drafts.magnetic
        if self._drafts.magnetic:
            self.session.notices.warn(self._compass[1])
        else:
            self.session.notices.tell("Bearings that you type are true.")

    async def _ask(self, dialog: Callable[[ObstacleDialogs], Awaitable[None]]) -> None:
        await dialog(
            ObstacleDialogs(self, self.editor, self._declination_deg, self._drafts.magnetic)
        )

    do_mask_type = partialmethod(_ask, ObstacleDialogs.edit)
    do_mask_wall = partialmethod(_ask, ObstacleDialogs.wall)
    do_mask_tree = partialmethod(_ask, ObstacleDialogs.tree)
    do_mask_readings = partialmethod(_ask, ObstacleDialogs.readings)

    async def do_mask_save(self) -> None:
        await ask_site_name(self, self._close_applied, self.editor.mask)

    async def _close_applied(self) -> None:
        self._drafts.cancelled = None
        await self._close()

    async def do_mask_cutoff(self) -> None:
        form = Form(
            "Cut-off",
            "Satellites below this elevation, in degrees, are not used. "
            "It may be negative, for a summit or an aircraft.",
            {"Cut-off": f"{self.editor.mask.cutoff_deg:.10g}"},
            lambda typed: Mask(parse_number(typed["Cut-off"], "the cut-off")),
        )
        await open_dialog(self, form, lambda mask: self.editor.set_cutoff(mask.cutoff_deg))

    async def do_mask_apply(self) -> None:
        if self.editor.drag is not None:
            self.editor.let_go()
            return
        self.session.use_mask(self.editor.mask)
        if self.session.scenario.unsaved:
            key = self.session.keymap.shown("save_site")
            self.session.notices.tell(f"Mask applied. {key} saves it with this place as a site.")
        await self._close_applied()

    async def do_mask_cancel(self) -> None:
        if self.editor.drag is not None or self.editor.on_antenna:
            self.editor.let_go()
            return
        if self.editor.mask != self.session.scene.mask:
            self._drafts.cancelled = self.editor.mask
            key = self.session.keymap.shown
            advice = f"{key('mask')} then {key('mask_redo')} brings it back."
            self.session.notices.tell(f"Edit cancelled. {advice}")
        await self._close()

    async def do_quit(self) -> None:
        await after_keeping_mask(self, "Quit", self.app.exit, self.editor.mask)
