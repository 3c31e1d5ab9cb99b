"""`skydop mask learn`: a horizon profile from a stationary receiver's log."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

import click

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import gps_from_utc
from skydop_engine.masks.mask import Mask
from skydop_engine.orbits.age import age_at
from skydop_engine.orbits.combining import combine
from skydop_engine.receiver.dates import Rollover
from skydop_engine.receiver.evidence import SECTOR_DEG, EvidenceCollector
from skydop_engine.receiver.learning import Proposal, propose
from skydop_tui.kit.cli import output
from skydop_tui.kit.cli.completion import FILES, ORBITS, SITES
from skydop_tui.kit.cli.progress import with_progress
from skydop_tui.kit.cli.scene_flags import at_option
from skydop_tui.links.replay import Replay
from skydop_tui.links.sources import whole_logs
from skydop_tui.notation.ages import age_warnings, require_covered
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.masks import format_unknown
from skydop_tui.notation.receivers import date_warnings, format_losses
from skydop_tui.notation.text import quoted
from skydop_tui.storage import sites
from skydop_tui.storage.named import new_path
from skydop_tui.storage.orbits import load_orbits
from skydop_tui.study.places import Place, checked_site_name, find_place
from skydop_tui.study.receiver import require_learned_at
from skydop_tui.study.scene import require_real
from skydop_tui.terminal.capabilities import cell_aspect

_NEW_CUTOFF_DEG = 5.0
_EXAMPLES = """\b
Examples:
  skydop mask learn roof.nmea
  skydop mask learn roof.nmea --orbits gnss --save roof && skydop --at roof
"""


@click.command("learn", epilog=_EXAMPLES)
@click.argument("source", metavar="LOG", shell_complete=FILES)
@click.option(
    "--orbits",
    "names",
    metavar="NAME|FILE",
    shell_complete=ORBITS,
    multiple=True,
    help="Also count satellites that the log leaves out.",
)
@at_option
@click.option(
    "--save",
    metavar="SITE",
    shell_complete=SITES,
    help="Accept the proposal as this site's horizon.",
)
@output.format_option
@output.ascii_option
def command(
    source: str, names: Sequence[str], at: str | None, save: str | None, form: str, ascii_only: bool
) -> None:
    """Propose a horizon from where signals were strong, weak or absent."""
    name = None if save is None else checked_site_name(save)
    old = None if name is None else sites.site_to_replace(name)
    if name is not None:
        new_path(sites.sites_folder(), name)  # A bad name must not wait for a long log.
    place = None if at is None else find_place(at)
    log, orbits = whole_logs([source], gps_from_utc(datetime.now(UTC))), None
    if names:
        sources, warnings = load_orbits(names)
        require_real(sources[0])
        first = Replay(log).first
        first = Rollover(log.rollover.near_gps_s, combine(sources, first.gps_s)).mended(first)
        orbits = combine(sources, first.gps_s)
        require_covered(orbits, first.gps_s)
        output.warn(warnings + date_warnings(first) + age_warnings(age_at(orbits, first.gps_s)))
        log = log.with_orbits(orbits)
    collector = EvidenceCollector(orbits, place.observer if place else None)
    lost = format_losses(with_progress(log.read_through(collector.add), "reading"))
    proposal = propose(collector.evidence())
    if name is not None:
        _save(name, old, place, proposal)
    output.warn([f"{log.name}: passed over {lost}"] * bool(lost))
    if form == "table":
        _print_plot(proposal, name, ascii_only)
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

    evidence, horizon = proposal.evidence, proposal.horizon
    middles_deg = np.arange(0, 360, SECTOR_DEG) + SECTOR_DEG / 2
    unknown = horizon.unknown_at(middles_deg)
    heights_deg = np.where(unknown, None, horizon.elevation_deg(middles_deg))  # type: ignore[call-overload]
    signals = evidence.strong, evidence.weak, evidence.absent
    counts = (kind.sum(axis=1).astype(int).tolist() for kind in signals)
    columns = ("azimuth_deg", "elevation_deg", "strong", "weak", "absent")
    sectors = zip(middles_deg.tolist(), heights_deg.tolist(), *counts, strict=True)
    rows = [dict(zip(columns, sector, strict=True)) for sector in sectors]
    if form == "csv":
        output.print_csv(columns, rows)
    else:
        summary = {"hours": evidence.length_s / 3600, "known_percent": 100 * proposal.known_share}
        output.print_json({**summary, "horizon": iter(rows)})


def _print_plot(proposal: Proposal, saved: str | None, ascii_only: bool) -> None:
    from skydop_tui.canvas.backdrop import backdrop
    from skydop_tui.canvas.grid import wrapped
    from skydop_tui.canvas.projection import Projection
    from skydop_tui.features.mask.evidence import SIGNAL_LEGEND, UNKNOWN_LEGEND, draw_evidence

    polar = Projection.within(output.terminal_width(), 33, cell_aspect(), whole_sphere=False)
    plot = backdrop(polar, Mask(0, horizon=proposal.horizon)).copy()
    draw_evidence(plot, polar, proposal.evidence)
    output.print_grid(plot, ascii_only)
    length = format_duration(proposal.evidence.length_s)
    known = f"{100 * proposal.known_share:.0f} % of the azimuths"
    text = f"From {length} the horizon is known over {known}."
    if proposal.horizon.unknown_deg:
        text += f" It is unknown at {format_unknown(proposal.horizon)}."
    advice = "--save SITE accepts it."
    if saved is not None:
        advice = f"Saved. To edit it: skydop --at {quoted(saved)}, then m."
    legend = "".join(text for text, _ in SIGNAL_LEGEND + UNKNOWN_LEGEND) + "  ░ proposed mask"
    output.print_lines([legend, "", *wrapped(text, output.terminal_width()), advice], ascii_only)
