"""`skydop check`: what an antenna got, beside what it should have."""

import click

from skydop_engine.errors import SkydopError, require_between
from skydop_tui.features.check import report, table
from skydop_tui.inputs.logs import tally_logs
from skydop_tui.inputs.scene import SceneRequest
from skydop_tui.kit.cli.flags import gathered
from skydop_tui.kit.cli.log_flags import log_options
from skydop_tui.kit.cli.output import ascii_option, complain, warn
from skydop_tui.kit.cli.page_flags import deliver, destination, page_format_options
from skydop_tui.kit.cli.progress import with_progress
from skydop_tui.kit.cli.scene_flags import mask_options, selection_options
from skydop_tui.kit.state.job_cache import in_one_step
from skydop_tui.verdicts.antenna import Assessment, format_completeness

USUAL_CUTOFF_DEG = 10.0
_EXAMPLES = """\b
Examples:
  skydop check base.ubx
  skydop check BASE*.crx.gz --orbits BRDC.rnx --output base.html
  skydop check base.nmea --orbits gnss --time -24h --hours 24 --min-completeness 95
"""


@click.command("check", epilog=_EXAMPLES)
@log_options
@mask_options
@selection_options
@click.option(
    "--min-completeness",
    type=float,
    metavar="PERCENT",
    help="Exit with 1 if less than this came in. It needs --orbits.",
)
@page_format_options
@ascii_option
@gathered(request=SceneRequest)
def command(
    files: tuple[str, ...],
    request: SceneRequest,
    hours: float | None,
    min_completeness: float | None,
    form: str,
    output: str | None,
    ascii_only: bool,
) -> None:
    """Check what an antenna got, from its RINEX, NMEA, gpsd or UBX logs.

    Completeness counts the signals above 10°, unless --mask or a site given with --at says
    otherwise. RINEX needs --orbits, and any other log says more with them.
    """
    form, path = destination(form, output)
    if min_completeness is not None:
        require_between("--min-completeness", min_completeness, 0, 100, " per cent")
        if not request.orbits:
            raise SkydopError("--min-completeness needs --orbits, to know what should have come")
    job = tally_logs(files, request, hours, USUAL_CUTOFF_DEG)
    tallied = with_progress(job, "reading")
    warn(tallied.setup.warnings)
    assessment = Assessment(tallied.tally, tallied.setup.scene.mask)
    if form == "html":
        from skydop_tui.features.check.page import check_page

        deliver(in_one_step(lambda: check_page(tallied, assessment)), path)
    elif form == "table":
        table.print_table(tallied, assessment, ascii_only)
    else:
        (report.print_document if form == "json" else report.print_systems)(tallied, assessment)
    percent = assessment.total.percent
    if min_completeness is not None and (percent is None or percent < min_completeness):
        found = "unknown" if percent is None else format_completeness(assessment.total)
        complain(f"the completeness is {found}, and {min_completeness:g} % is wanted")
        raise click.exceptions.Exit(1)


COMMANDS = [command]
