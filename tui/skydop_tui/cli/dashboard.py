"""`skydop` alone: the live dashboard."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from skydop_engine.errors import SkydopError, require_between
from skydop_engine.orbits.age import age_at
from skydop_tui.cli.flags import options
from skydop_tui.cli.output import ascii_option
from skydop_tui.cli.receiver_options import listener_for
from skydop_tui.cli.scene_options import Opening, SceneFlags
from skydop_tui.notation.ages import age_warnings, require_covered
from skydop_tui.state.clock import Clock, monotonic_s
from skydop_tui.state.places import home
from skydop_tui.storage.settings import load_settings
from skydop_tui.terminal.capabilities import needs_ascii, no_colour

if TYPE_CHECKING:
    from skydop_tui.app import SkydopApp
    from skydop_tui.terminal.palette import Theme

dashboard_options = options(
    click.option(
        "--warp", type=float, metavar="N", help="Run N times as fast (default 60; real sky 1)."
    ),
    click.option("--paused", is_flag=True, help="Start with the clock stopped."),
    click.option("--theme", metavar="NAME", help="dark, light, sunlight, night, mono or your own."),
    ascii_option,
    click.option(
        "--fps", type=float, default=10, metavar="N", help="Most frames a second (default 10)."
    ),
    click.option("--cell-aspect", type=float, metavar="R", help="A cell's height over its width."),
)


def has_terminal() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def run_dashboard(flags: Mapping[str, Any], opening: Opening | None = None, note: str = "") -> None:
    app = build_app(flags, opening)
    if not has_terminal():
        raise SkydopError(
            "the dashboard needs a terminal; use 'skydop sky' to print the sky instead, "
            "or 'ssh -t' on a remote machine"
        )
    if note:
        app.session.tell(note)
    app.run(mouse=False)
    if app.return_code:
        raise click.exceptions.Exit(app.return_code)


def build_app(flags: Mapping[str, Any], opening: Opening | None = None) -> "SkydopApp":
    """Bad flags raise. A bad stored file only costs what it holds, and is reported on screen."""
    from skydop_tui.app import SkydopApp
    from skydop_tui.state.session import Session, usual_warp
    from skydop_tui.storage.keys import load_keymap

    warp, fps, cell_aspect = flags["warp"], flags["fps"], flags["cell_aspect"]
    require_between("--fps", fps, 0.1, 60)
    require_between("--cell-aspect", 2 if cell_aspect is None else cell_aspect, 1, 4)
    require_between("the size of --warp", 1 if warp is None else abs(warp), 0.01, 86_400)
    problems: list[str] = []
    scene_flags = SceneFlags.among(flags)
    if opening is None and scene_flags.at is None:
        try:
            home()
        except SkydopError as error:
            problems.append(str(error))
            scene_flags = replace(scene_flags, at="budapest")
    opening, listener = opening or scene_flags.resolve(), None
    if scene_flags.receiver is not None:
        listener, opening = listener_for(flags, opening)
    scene, time_s, calendar, place, warnings = opening

    warp = usual_warp(scene.orbits) if warp is None else warp
    clock = Clock(time_s, monotonic_s(), abs(warp), backwards=warp < 0, paused=flags["paused"])
    session = Session(
        scene, place, clock, kept_mask=scene.mask, zone=calendar.zone, listener=listener
    )
    try:
        session.keymap, keyless = load_keymap()
        problems += keyless
    except SkydopError as error:
        problems.append(str(error))
    if listener is not None:
        problems += age_warnings(age_at(scene.orbits, time_s))
    elif scene_flags.time is None:
        if not scene.orbits.simulated:
            session.open_near(time_s)
    else:
        require_covered(scene.orbits, time_s)
        problems += age_warnings(age_at(scene.orbits, time_s))
    chosen = _theme(flags["theme"], problems)
    session.warn(list(dict.fromkeys(problems + warnings)))
    return SkydopApp(session, chosen, flags["ascii_only"] or needs_ascii(), fps, cell_aspect)


def _theme(name: str | None, problems: list[str]) -> "Theme":
    from skydop_tui.storage.themes import (
        COLOURLESS_THEME,
        DEFAULT_THEME,
        built_in_theme,
        load_theme,
    )

    theme = None if name is None else load_theme(name)
    if no_colour():
        return built_in_theme(COLOURLESS_THEME)
    try:
        return theme or load_theme(load_settings().get("theme", DEFAULT_THEME))
    except SkydopError as error:
        problems.append(str(error))
        return built_in_theme(DEFAULT_THEME)
