"""The arguments and flags of the commands that read whole logs."""

import click

from skydop_tui.kit.cli.completion import FILES, ORBITS
from skydop_tui.kit.cli.flags import options
from skydop_tui.kit.cli.scene_flags import at_option, zone_option

log_options = options(
    click.argument("files", metavar="FILE...", nargs=-1, required=True, shell_complete=FILES),
    click.option(
        "--orbits",
        metavar="NAME|FILE",
        shell_complete=ORBITS,
        multiple=True,
        help="Orbits for the log's date, which tell what it leaves out. Repeatable.",
    ),
    at_option,
    click.option(
        "--time",
        metavar="ISO|12:00|+5h|-24h",
        help="Start here. +5h counts from the log's start, and -24h from now.",
    ),
    click.option(
        "--hours", type=float, metavar="H", help="Take only so many hours (default: all)."
    ),
    zone_option,
)
