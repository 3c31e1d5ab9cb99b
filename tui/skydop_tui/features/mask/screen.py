"""The mask editor's screen, and the handlers of its keys."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from textual import events

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Curtain, Horizon, Mask
from skydop_engine.receiver.checking.learning import Proposal
from skydop_tui.canvas.grid import Grid
from skydop_tui.canvas.projection import FINE_DEG, Projection
from skydop_tui.features.mask.drafts import Drafts
from skydop_tui.features.mask.editor import MaskEditor
from skydop_tui.features.mask.import_dialog import IMPORT_JOB, ask_file
from skydop_tui.features.mask.learn_dialog import LEARNING_JOB, learn_horizon
from skydop_tui.features.mask.legend import mask_legend
from skydop_tui.features.mask.mouse import MouseDrag
from skydop_tui.features.mask.obstacle_dialogs import ObstacleDialogs
from skydop_tui.features.mask.survey_dialog import ask_survey_tool
from skydop_tui.features.mask.view import draw_mask_view
from skydop_tui.inputs.masks import compass_at
from skydop_tui.kit.screens.dialogs import Form, open_dialog
from skydop_tui.kit.screens.host import Host
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.kit.screens.saving import after_keeping_mask, ask_site_name
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.legend import Legend
from skydop_tui.notation.numbers import parse_number
from skydop_tui.notation.text import Remark

_LEFT_BUTTON = 1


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
        declination_deg = None
        if self._drafts.magnetic:
            declination_deg, _ = self._compass
        draft = replace(self.editor.draft(), proposal=proposal, declination_deg=declination_deg)
        return draw_mask_view(frame, draft, width, height, self.placer)

    def legend(self) -> Legend:
        with_evidence = self._proposal is not None and self._evidence_shown
        return mask_legend(self.editor.mask, with_evidence=with_evidence)

    def unavailable(self) -> set[str]:
        editor = self.editor
        on_curtain = isinstance(editor.part, Curtain)
        can_run = {
            "mask_undo": editor.history.can_undo,
            "mask_redo": editor.history.can_redo,
            "mask_next": bool(editor.mask.parts),
            "mask_clear": editor.mask.horizon is not None,
            "mask_evidence": self._proposal is not None,
            "mask_delete": editor.selected is not None,
            "mask_type": not isinstance(editor.part, Horizon),
            "mask_move": on_curtain,
            "mask_resize": on_curtain,
        }
        return {action_id for action_id, available in can_run.items() if not available}

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if event.button != _LEFT_BUTTON:
            return
        x, y = event.screen_x, event.screen_y
        for hotspot in self.cells.grid.hotspots:
            if hotspot.action_id == "plot" and hotspot.box.holds(x, y):
                (polar,) = hotspot.values
                assert isinstance(polar, Projection)
                self._mouse = MouseDrag(self.editor, hotspot.box, polar, x, y)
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

    def do_mask_left(self) -> None:
        self.editor.nudge(-self.editor.step_deg, 0)

    def do_mask_right(self) -> None:
        self.editor.nudge(self.editor.step_deg, 0)

    def do_mask_up(self) -> None:
        self.editor.nudge(0, self.editor.step_deg)

    def do_mask_down(self) -> None:
        self.editor.nudge(0, -self.editor.step_deg)

    def do_mask_fine_left(self) -> None:
        self.editor.nudge(-FINE_DEG, 0)

    def do_mask_fine_right(self) -> None:
        self.editor.nudge(FINE_DEG, 0)

    def do_mask_fine_up(self) -> None:
        self.editor.nudge(0, FINE_DEG)

    def do_mask_fine_down(self) -> None:
        self.editor.nudge(0, -FINE_DEG)

    def do_mask_step(self) -> None:
        self.editor.toggle_step()

    def do_mask_add(self) -> None:
        self.editor.add()

    def do_mask_raise(self) -> None:
        self.editor.shift(steps=1)

    def do_mask_lower(self) -> None:
        self.editor.shift(steps=-1)

    def do_mask_antenna(self) -> None:
        self.editor.toggle_antenna()

    def do_mask_draw(self) -> None:
        self.editor.draw_horizon()

    def do_mask_clear(self) -> None:
        self.editor.remove_horizon()

    def do_mask_undo(self) -> None:
        self.editor.undo()

    def do_mask_redo(self) -> None:
        self.editor.redo()

    def do_mask_next(self) -> None:
        self._edit_selected(self.editor.next_part)

    def do_mask_move(self) -> None:
        self._edit_selected(self.editor.move)

    def do_mask_resize(self) -> None:
        self._edit_selected(self.editor.resize)

    def do_mask_delete(self) -> None:
        self._edit_selected(self.editor.delete)

    def _edit_selected(self, edit: Callable[[], None]) -> None:
        """Run an edit that needs something selected. If nothing is, say which keys give one."""
        try:
            edit()
        except SkydopError as error:
            raise SkydopError(self._selection_advice(error)) from None

    def _selection_advice(self, error: SkydopError) -> str:
        key = self.session.keymap.shown
        if self.editor.part is not None:
            return f"only a curtain is dragged; {key('mask_type')} edits this"
        if self.editor.mask.parts:
            return f"{error}: {key('mask_next')} goes to one, {key('mask_add')} adds one"
        return f"{error}: {key('mask_add')} adds one"

    async def do_mask_survey(self) -> None:
        await ask_survey_tool(self)

    async def do_mask_import(self) -> None:
        await ask_file(self, self.editor)

    async def do_mask_learn(self) -> None:
        await learn_horizon(self, self._load_proposal)

    def _load_proposal(self, proposal: Proposal) -> None:
        self.editor.set_horizon(proposal.horizon)
        self._proposal = proposal
        self._evidence_shown = True

    def do_mask_evidence(self) -> None:
        if self._proposal is None:
            key = self.session.keymap.shown("mask_learn")
            raise SkydopError(f"there is no evidence yet; {key} gathers it")
        self._evidence_shown = not self._evidence_shown

    def on_unmount(self) -> None:
        self.session.jobs.abandon(LEARNING_JOB)
        self.session.jobs.abandon(IMPORT_JOB)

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
            _, messages = self._compass
            self.session.notices.warn(messages)
        else:
            self.session.notices.tell("Bearings that you type are true.")

    def _dialogs(self) -> ObstacleDialogs:
        magnetic = self._drafts.magnetic
        return ObstacleDialogs(self, self.editor, self._declination_deg, magnetic=magnetic)

    async def do_mask_type(self) -> None:
        await self._dialogs().edit()

    async def do_mask_wall(self) -> None:
        await self._dialogs().wall()

    async def do_mask_tree(self) -> None:
        await self._dialogs().tree()

    async def do_mask_readings(self) -> None:
        await self._dialogs().readings()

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
            lambda typed: _parse_cutoff_deg(typed["Cut-off"]),
        )
        await open_dialog(self, form, self.editor.set_cutoff)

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


def _parse_cutoff_deg(text: str) -> float:
    mask = Mask(parse_number(text, "the cut-off"))  # A mask checks the range.
    return mask.cutoff_deg
