"""`skydop mask learn`: a horizon profile from a stationary receiver's log."""

from dataclasses import replace

import click

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Mask
from skydop_engine.receiver.checking.evidence import SECTOR_DEG
from skydop_engine.receiver.checking.learning import Proposal, propose
from skydop_tui.inputs.logs import tally_logs
from skydop_tui.inputs.places import Place, checked_site_name
from skydop_tui.inputs.receiver import require_learned_at
from skydop_tui.inputs.scene import SceneRequest
from skydop_tui.kit.cli import output
from skydop_tui.kit.cli.completion import SITES
from skydop_tui.kit.cli.flags import gathered
from skydop_tui.kit.cli.log_flags import log_options
from skydop_tui.kit.cli.progress import with_progress
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.masks import format_unknown
from skydop_tui.notation.text import quoted, sentence
from skydop_tui.storage import sites
from skydop_tui.storage.named import new_path
from skydop_tui.terminal.capabilities import cell_aspect
from skydop_tui.verdicts.antenna import Assessment

_NEW_CUTOFF_DEG = 5.0
_EXAMPLES = """\b
Examples:
  skydop mask learn roof.nmea
  skydop mask learn ROOF*.crx.gz --orbits BRDC.rnx --hours 12
  skydop mask learn roof.nmea --orbits gnss --save roof && skydop --at roof
"""


@click.command("learn", epilog=_EXAMPLES)
@log_options
@click.option(
    "--save",
    metavar="SITE",
    shell_complete=SITES,
    help="Accept the proposal as this site's horizon.",
)
@output.format_option
@output.ascii_option
@gathered(request=SceneRequest)
def command(
    files: tuple[str, ...],
    request: SceneRequest,
    hours: float | None,
    save: str | None,
    form: str,
    ascii_only: bool,
) -> None:
    """Propose a horizon from where a receiver's signals were lost, and show where they are weak."""
    name = None if save is None else checked_site_name(save)
    old = None if name is None else sites.site_to_replace(name)
    if name is not None:
        new_path(sites.sites_folder(), name)  # A bad name must not wait for a long log.
    job = tally_logs(files, request, hours, 0.0)
    log_name, setup, tally = with_progress(job, "reading")
    if not tally.compared_epochs and not tally.evidence.samples.any():
        raise SkydopError(
            f"{log_name} gives no directions, so it needs --orbits that fit its date and place"
        )
    proposal = propose(tally.evidence)
    if name is not None:
        _save(name, old, None if request.at is None else setup.place, proposal)
    output.warn(setup.warnings)
    if form == "table":
        _print_plot(proposal, Assessment(tally, Mask(0)), name, ascii_only)
    else:
        _print_data(proposal, form)


def _save(name: str, old: sites.Site | None, given: Place | None, proposal: Proposal) -> None:
    """Save the proposed horizon. An existing site keeps its place, cut-off and curtains."""
    evidence = proposal.evidence
    if old is not None:
        require_learned_at(
            evidence, old.observer, f"the site {quoted(old.name)}", "choose another name"
        )
        sites.save_site(replace(old, mask=replace(old.mask, horizon=proposal.horizon)))
        return
    here = given.observer if given else evidence.observer
    if here is None:
        raise SkydopError("the log has no position to save; give it with --at")
    require_learned_at(evidence, here, "the place given", "leave out --at")
    sites.save_site(sites.Site(name, here, Mask(_NEW_CUTOFF_DEG, horizon=proposal.horizon)))


def _print_data(proposal: Proposal, form: str) -> None:
    import numpy as np

    evidence = proposal.evidence
    middles_deg = np.arange(0, 360, SECTOR_DEG) + SECTOR_DEG / 2
    lost_deg, weak_deg = (
        [
            top if known else None
            for top, known in zip(line.heights_deg.tolist(), line.known, strict=True)
        ]
        for line in (proposal.lost, proposal.weak)
    )
    signals = evidence.strong, evidence.weak, evidence.absent
    counts = (kind.sum(axis=1).astype(int).tolist() for kind in signals)
    columns = ("azimuth_deg", "elevation_deg", "strong", "weak", "absent", "weak_below_deg")
    sectors = zip(middles_deg.tolist(), lost_deg, *counts, weak_deg, strict=True)
    rows = [dict(zip(columns, sector, strict=True)) for sector in sectors]
    if form == "csv":
        output.print_csv(columns, rows)
    else:
        summary = {"hours": evidence.length_s / 3600, "known_percent": 100 * proposal.known_share}
        output.print_json({**summary, "horizon": iter(rows)})


def _print_plot(
    proposal: Proposal, assessment: Assessment, saved: str | None, ascii_only: bool
) -> None:
    from shutil import get_terminal_size

    from skydop_tui.canvas.backdrop import backdrop
    from skydop_tui.canvas.grid import wrapped
    from skydop_tui.canvas.projection import Projection
    from skydop_tui.features.mask.evidence import LEGEND, draw_proposal

    width, length = output.terminal_width(), format_duration(proposal.evidence.length_s)
    known = f"{100 * proposal.known_share:.0f} % of the azimuths"
    text = f"From {length} the horizon is known over {known}."
    if proposal.horizon.unknown_deg:
        text += f" It is unknown at {format_unknown(proposal.horizon)}."
    lines = wrapped(text, width)
    for finding in assessment.finding_lines():
        lines += [f"  {line}" for line in wrapped(f"{sentence(finding)}.", width - 2)]
    advice = "--save SITE accepts it."
    if saved is not None:
        advice = f"Saved. To edit it: skydop --at {quoted(saved)}"
    output.print_lines(lines, ascii_only)
    rows = min(max(get_terminal_size().lines - len(lines) - 3, 15), 33)
    polar = Projection.within(width, rows, cell_aspect(), whole_sphere=False)
    plot = backdrop(polar, Mask(0, horizon=proposal.horizon)).copy()
    draw_proposal(plot, polar, proposal)
    output.print_grid(plot, ascii_only)
    output.print_lines(["".join(text for line in LEGEND for text, _ in line), advice], ascii_only)
