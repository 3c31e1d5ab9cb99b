"""The Textual application, which wires a session to its screens."""

import asyncio
import signal
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import ClassVar

from rich.color import ColorSystem
from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.filter import LineFilter
from textual.message_pump import MessagePump

from skydop_tui.drawing.plots import load_plotext
from skydop_tui.screens.live import LiveScreen, key_list
from skydop_tui.screens.sky import SkyScreen
from skydop_tui.startup import resume_collecting
from skydop_tui.state.session import Session
from skydop_tui.terminal import capabilities
from skydop_tui.terminal.hangup import watch_for_hangup
from skydop_tui.terminal.palette import Palette, Theme
from skydop_tui.widgets.ascii_filter import AsciiFilter
from skydop_tui.widgets.lenient_input import accept_latin_1
from skydop_tui.widgets.textual_theme import textual_theme

_COLOUR_SYSTEMS = {"truecolor": ColorSystem.TRUECOLOR, "256": ColorSystem.EIGHT_BIT}
_CHARTS_AFTER_S = 0.05


class SkydopApp(App[None], inherit_bindings=False):
    CSS_PATH = "screens/dialogs.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+q", "quit", priority=True)]
    ENABLE_COMMAND_PALETTE = False  # The views open it, under a key that users can change.

    def __init__(
        self,
        session: Session,
        theme: Theme,
        ascii_only: bool = False,
        fps: float = 10.0,
        cell_aspect: float | None = None,
    ) -> None:
        super().__init__(ansi_color=True)
        self.session = session
        self.ascii_only = ascii_only
        self.fps = fps
        self.charts_ready = False
        self.last_key_s = 0.0
        self.animation_level = "none"
        self._chosen_aspect = cell_aspect
        self._ascii_filter = AsciiFilter()
        self.use_theme(theme)
        accept_latin_1()

    @property
    def cell_aspect(self) -> float:
        return self._chosen_aspect or capabilities.cell_aspect()

    def send(self, sequences: str) -> None:
        if self._driver is not None and self.is_running:
            self._driver.write(sequences)
            self._driver.flush()

    def use_theme(self, theme: Theme) -> None:
        colours = _COLOUR_SYSTEMS.get(self.console.color_system or "", ColorSystem.STANDARD)
        self.palette = Palette(theme, colours)
        converted = textual_theme(self.palette)
        self.register_theme(converted)
        self.theme = converted.name

    def get_default_screen(self) -> SkyScreen:
        return SkyScreen(self)

    async def show_view(self, name: str) -> None:
        """The Sky view lies at the bottom of the stack, and any other on top of it."""
        self.session.outlook.abandon()
        if name == "sky":
            while len(self.screen_stack) > 1:
                await self.pop_screen()
            return
        screen = getattr(import_module(f"skydop_tui.screens.{name}"), f"{name.title()}Screen")
        if len(self.screen_stack) == 1:
            await self.push_screen(screen(self))
        elif not isinstance(self.screen, screen):
            await self.switch_screen(screen(self))

    def get_line_filters(self) -> Sequence[LineFilter]:
        filters = super().get_line_filters()
        return [*filters, self._ascii_filter] if self.ascii_only else filters

    def on_mount(self) -> None:
        changes = self.session.keymap.changes
        if changes:
            self.set_keymap({name: key_list(keys) for name, keys in changes.items()})
        self.app_resume_signal.subscribe(self, lambda _: self.screen.refresh())
        if not self.is_headless:
            self._leave_with_the_terminal()

    def on_unmount(self) -> None:
        self.session.stop_listening()

    def on_ready(self) -> None:
        self.set_timer(_CHARTS_AFTER_S, lambda: self.run_worker(self._load_charts()))

    async def _load_charts(self) -> None:
        await asyncio.to_thread(load_plotext)
        resume_collecting()
        self.charts_ready = True
        self.redraw()

    def redraw(self) -> None:
        if self.is_running and isinstance(self.screen, LiveScreen):
            self.screen.redraw()

    def _leave_with_the_terminal(self) -> None:
        loop = asyncio.get_running_loop()

        def leave() -> None:
            with suppress(RuntimeError):  # SIGHUP may have closed the loop already.
                loop.call_soon_threadsafe(self.exit)

        watch_for_hangup(leave)
        if sys.platform != "win32":
            for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
                loop.add_signal_handler(number, self.exit)

    async def on_event(self, event: events.Event) -> None:
        fresh_key = isinstance(event, events.Key | events.Paste) and not event.is_forwarded
        if fresh_key:
            self.last_key_s = time.monotonic()
        await super().on_event(event)
        # A dialog takes each key before the next is read, or enter could overtake the text.
        if fresh_key and not isinstance(self.screen, LiveScreen):
            for pump in (self.focused, self.screen):
                await _caught_up(pump)

    async def action_quit(self) -> None:
        """Works in dialogs too, and still asks about an unsaved mask."""
        while not isinstance(self.screen, LiveScreen):
            await self.pop_screen()
        await self.screen.action_do("quit")


async def _caught_up(pump: MessagePump | None) -> None:
    done = asyncio.Event()
    if pump is not None and pump.call_later(done.set):
        with suppress(TimeoutError):  # A widget that is closing drops its messages.
            await asyncio.wait_for(done.wait(), 0.2)
