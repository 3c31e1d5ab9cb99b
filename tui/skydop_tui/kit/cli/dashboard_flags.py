"""The flags that only the dashboard has."""

from collections.abc import Callable
from dataclasses import dataclass

import click

from skydop_tui.inputs.scene import Setup
from skydop_tui.kit.cli.completion import THEMES
from skydop_tui.kit.cli.flags import options
from skydop_tui.kit.cli.output import ascii_option

# A command that only prints need not load the dashboard's state.
lazy from skydop_tui.kit.state.session import Session


@dataclass(frozen=True)
class DashboardFlags:
    """The values of `dashboard_options`. None leaves a choice to the settings or the scene."""

    warp: float | None = None
    paused: bool = False
    theme: str | None = None
    ascii_only: bool = False
    mouse: bool | None = None
    fps: float = 10.0
    bandwidth: str | None = None
    cell_aspect: float | None = None


dashboard_options = options(
    click.option(
        "--warp", type=float, metavar="N", help="Run N times as fast (default 60; real sky 1)."
    ),
    click.option("--paused", is_flag=True, help="Start with the clock stopped."),
    click.option(
        "--theme",
        metavar="NAME",
        shell_complete=THEMES,
        help="dark, light, sunlight, night, mono or your own.",
    ),
    ascii_option,
    click.option("--mouse/--no-mouse", default=None, help="Use the mouse (default), or not."),
    click.option(
        "--fps",
        type=float,
        default=DashboardFlags.fps,
        metavar="N",
        help="Most frames a second (default 10).",
    ),
    click.option(
        "--bandwidth",
        metavar="BIT/S",
        help="Send no more than a link of this speed carries: 9600, 56k.",
    ),
    click.option("--cell-aspect", type=float, metavar="R", help="A cell's height over its width."),
)


type OpenDashboard = Callable[[DashboardFlags, Setup, Callable[[Session], None]], None]
"""Opens the dashboard on a setup, and calls the last argument once the session is made.

The shell puts this function in `context.obj`, since a feature cannot import the shell.
"""
