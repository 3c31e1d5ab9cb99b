"""The flags that only the dashboard has."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import click

from skydop_tui.inputs.scene import Setup
from skydop_tui.kit.cli.completion import THEMES
from skydop_tui.kit.cli.flags import options
from skydop_tui.kit.cli.output import ascii_option

if TYPE_CHECKING:  # A command that prints does not need it.
    from skydop_tui.kit.state.session import Session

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
        "--fps", type=float, default=10, metavar="N", help="Most frames a second (default 10)."
    ),
    click.option(
        "--bandwidth",
        metavar="BIT/S",
        help="Send no more than a link of this speed carries: 9600, 56k.",
    ),
    click.option("--cell-aspect", type=float, metavar="R", help="A cell's height over its width."),
)


OpenDashboard = Callable[[Mapping[str, Any], Setup, Callable[["Session"], None]], None]
"""Opens the dashboard on flags and a scene, and calls the function once the session is made.

 The shell puts it in `context.obj`."""
