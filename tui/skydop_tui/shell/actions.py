"""Handlers for `shell/keys.py`. Dialogs are imported on first use, to keep other keys quick."""

from dataclasses import replace
from functools import partial

from skydop_engine.accuracy.least_squares import Model
from skydop_engine.geodesy.timescales import HOUR_S
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.storage.preferences import load_preferences, save_preferences


def do_pause(screen: LiveScreen) -> None:
    screen.session.timekeeper.set_paused(not screen.session.clock.paused)


def do_reverse(screen: LiveScreen) -> None:
    clock = screen.session.clock
    screen.session.timekeeper.set_warp(clock.warp, backwards=not clock.backwards)


def _change_warp(faster: bool, screen: LiveScreen) -> None:
    clock = screen.session.clock
    screen.session.timekeeper.set_warp(clock.next_warp(faster), backwards=clock.backwards)


def _step(by_s: float, screen: LiveScreen) -> None:
    screen.session.timekeeper.go_to(screen.session.time_s + by_s)


do_faster, do_slower = partial(_change_warp, True), partial(_change_warp, False)
do_minute_back, do_minute_on = partial(_step, -60), partial(_step, 60)
do_hour_back, do_hour_on = partial(_step, -HOUR_S), partial(_step, HOUR_S)


def do_reset_time(screen: LiveScreen) -> None:
    """Go back to T+0 or now, and undo any lag in the Earth's rotation."""
    session = screen.session
    if session.receiver is not None:
        session.receiver.resume()
        return
    session.start_afresh_at(session.now_s())


def do_rotation(screen: LiveScreen) -> None:
    session = screen.session
    session.use_rotation(session.scene.rotation.toggled(session.time_s))


def do_model(screen: LiveScreen) -> None:
    session, models = screen.session, list(Model)
    model = models[(models.index(session.scene.model) + 1) % len(models)]
    session.use_model(model)


async def do_go_to_time(screen: LiveScreen) -> None:
    from skydop_tui.shell.dialogs import ask_time

    await ask_time(screen)


async def do_zone(screen: LiveScreen) -> None:
    from skydop_tui.shell.dialogs import ask_zone

    await ask_zone(screen)


async def do_remember(screen: LiveScreen) -> None:
    from skydop_tui.shell.dialogs import ask_to_remember

    await ask_to_remember(screen)


def do_mouse(screen: LiveScreen) -> None:
    on = not screen.host.terminal.mouse
    screen.host.use_mouse(on)
    screen.session.notices.tell(
        "The mouse is on." if on else "The mouse is off: it selects text again."
    )
    save_preferences(replace(load_preferences(), mouse=on))


async def do_theme(screen: LiveScreen) -> None:
    from skydop_tui.shell.dialogs import ask_theme

    await ask_theme(screen)


async def do_help(screen: LiveScreen) -> None:
    from skydop_tui.shell.help import HelpDialog

    await screen.app.push_screen(HelpDialog(screen.GROUPS, screen.session.keymap))


async def do_palette(screen: LiveScreen) -> None:
    from skydop_tui.shell.palette import ask_action

    await ask_action(screen)


async def do_quit(screen: LiveScreen) -> None:
    from skydop_tui.kit.screens.saving import after_keeping_mask

    await after_keeping_mask(screen, "Quit", screen.app.exit)
