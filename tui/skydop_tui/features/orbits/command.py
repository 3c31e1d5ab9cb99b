"""`skydop fetch`: download current orbits into the cache."""

from datetime import UTC, datetime

import click

from skydop_engine.errors import require_between
from skydop_engine.geodesy.timescales import gps_from_utc
from skydop_engine.orbits.age import age_at
from skydop_engine.orbits.combining import combine
from skydop_engine.orbits.identity.metadata import Metadata
from skydop_tui.downloads.download import TIMEOUT_S
from skydop_tui.downloads.orbits import fetch
from skydop_tui.kit.cli.output import format_option, print_csv, print_json, print_lines, warn
from skydop_tui.kit.cli.progress import with_progress
from skydop_tui.notation.ages import age_warnings, format_dated
from skydop_tui.notation.text import counted
from skydop_tui.notation.times import Calendar, gps_clock
from skydop_tui.storage.cache import cached_path

_EXAMPLES = """\b
Examples:
  skydop fetch                 every system, from CelesTrak, with PRNs from the IGS
  skydop fetch gps             the GPS almanac with health flags, from NAVCEN
  skydop --orbits gnss --orbits gps
"""


@click.command("fetch", epilog=_EXAMPLES)
@click.argument("source", default="gnss", metavar="[gnss|gps|URL]")
@click.option(
    "--timeout",
    type=float,
    default=TIMEOUT_S,
    metavar="SECONDS",
    help=f"Give up after so long a silence (default {TIMEOUT_S:g}).",
)
@click.option(
    "--force", is_flag=True, help="Ask a provider again within two hours, at your own risk."
)
@format_option
def command(source: str, timeout: float, force: bool, form: str) -> None:
    """Download orbits, so that --orbits has them offline."""
    require_between("--timeout", timeout, 0.1, 3600, " seconds")
    name, (sources, warnings), note = with_progress(fetch(source, timeout, force), "fetching")
    if isinstance(metadata := sources[0], Metadata) and len(sources) == 1:
        count, epoch_s = len(metadata.assignments), metadata.written_s
        held = f"the PRNs of {counted(count, 'satellite')} to {gps_clock(epoch_s):%Y-%m-%d}"
        usage = f"CATALOGUE --orbits {name}"
    else:
        now_s = gps_from_utc(datetime.now(UTC))
        orbits = combine(sources, now_s)
        age = age_at(orbits, now_s)
        assert age is not None
        count, epoch_s, usage = len(orbits.satellites), age.epoch_s, name
        held = f"{counted(count, 'satellite')} {format_dated(age)}"
        warnings = warnings + age_warnings(age)
    warn([*warnings, *([note] if note else [])])
    result = {
        "name": name,
        "downloaded": note is None,
        "satellites": count,
        "epoch": Calendar(simulated=False).format_exact(round(epoch_s)),
        "path": str(cached_path(source)),
    }
    if form == "json":
        print_json(result)
    elif form == "csv":
        print_csv(list(result), [result])
    else:
        verb = "Kept" if note else "Fetched"
        print_lines([f"{verb} {held}.", f"Use it with: skydop --orbits {usage}"])


COMMANDS = [command]
