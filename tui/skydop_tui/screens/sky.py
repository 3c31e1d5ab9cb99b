"""The Sky view and its keys."""

from typing import ClassVar

from textual.binding import BindingType

from skydop_engine.errors import SkydopError
from skydop_engine.mask import Mask
from skydop_tui.drawing.grid import Grid
from skydop_tui.drawing.sky_view import draw_sky_view
from skydop_tui.drawing.view import View
from skydop_tui.notation.keys import SKY_GROUPS
from skydop_tui.screens.live import LiveScreen, bindings_for
from skydop_tui.state.places import PRESETS, home


class SkyScreen(LiveScreen, inherit_bindings=False):
    GROUPS = SKY_GROUPS
    BINDINGS: ClassVar[list[BindingType]] = bindings_for(SKY_GROUPS)

    cancelled_mask: Mask | None = None

    def draw(self, view: View, width: int, height: int) -> Grid:
        return draw_sky_view(view, width, height, self.placer)

    def do_faster(self) -> None:
        self.session.change_warp(faster=True)

    def do_slower(self) -> None:
        self.session.change_warp(faster=False)

    def do_reverse(self) -> None:
        self.session.reverse()

    def do_minute_back(self) -> None:
        self.session.go_to(self.session.time_s - 60)

    def do_minute_on(self) -> None:
        self.session.go_to(self.session.time_s + 60)

    def do_reset_time(self) -> None:
        self.session.reset_time()

    def do_rotation(self) -> None:
        self.session.toggle_rotation()

    def do_pole(self) -> None:
        self.session.move_to(PRESETS["pole"])

    def do_equator(self) -> None:
        self.session.move_to(PRESETS["equator"])

    def do_geocentre(self) -> None:
        again = self.session.place == PRESETS["geocentre"]
        self.session.move_to(PRESETS["geocentre-equator" if again else "geocentre"])

    def do_model(self) -> None:
        self.session.next_model()

    def do_select_previous(self) -> None:
        self.session.select(-1)

    def do_select_next(self) -> None:
        self.session.select(1)

    def do_deselect(self) -> None:
        self.session.selected = None

    def do_exclude(self) -> None:
        self.session.toggle_exclusion()

    def do_include_all(self) -> None:
        self.session.include_all()

    def do_trails(self) -> None:
        self.session.trails = not self.session.trails

    def do_sky_view(self) -> None:
        self.session.tell("This is the Sky view.")

    async def do_mask(self) -> None:
        from skydop_tui.screens.mask import MaskScreen

        if self.session.scene.whole_sphere:
            key = self.session.keymap.shown("home")
            raise SkydopError(f"the geocentre has no horizon and no mask; {key} goes home")
        await self.app.push_screen(MaskScreen(self.host, self.cancelled_mask, self._keep_cancelled))

    def _keep_cancelled(self, draft: Mask | None) -> None:
        self.cancelled_mask = draft

    async def do_home(self) -> None:
        from skydop_tui.screens.site_dialogs import go_to_place

        await go_to_place(self, home())

    async def do_place(self) -> None:
        from skydop_tui.screens.site_dialogs import ask_place

        await ask_place(self)

    async def do_save_site(self) -> None:
        from skydop_tui.screens.site_dialogs import ask_site_name

        await ask_site_name(self)

    async def do_set_home(self) -> None:
        from skydop_tui.screens.site_dialogs import set_home

        await set_home(self)

    async def do_go_to_time(self) -> None:
        from skydop_tui.screens.scene_dialogs import ask_time

        await ask_time(self)

    async def do_orbits(self) -> None:
        from skydop_tui.screens.scene_dialogs import ask_orbits

        await ask_orbits(self)

    async def do_theme(self) -> None:
        from skydop_tui.screens.scene_dialogs import ask_theme

        await ask_theme(self)
