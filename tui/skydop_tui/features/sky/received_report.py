"""`skydop sky --receiver`: print one report of a receiver, compared with the predicted sky."""

from dataclasses import asdict

from skydop_engine.receiver.checking.collector import Collector
from skydop_engine.receiver.comparison import compare_report
from skydop_engine.receiver.nearness import same_site
from skydop_engine.receiver.report import OBSERVED, Report
from skydop_engine.receiver.signals import Signals
from skydop_engine.sky.scene import Scene
from skydop_tui.canvas.reception import in_table_order, looks_of
from skydop_tui.inputs.receiver import one_report, receiver_place
from skydop_tui.inputs.scene import SceneRequest, Setup
from skydop_tui.kit.cli.output import print_lines, warn
from skydop_tui.kit.cli.progress import with_progress
from skydop_tui.kit.cli.sky_report import dop_lines, plot_lines, print_data
from skydop_tui.notation.masks import format_mask
from skydop_tui.notation.numbers import format_dop
from skydop_tui.notation.receivers import NO_POSITION, format_losses, format_cn0
from skydop_tui.notation.text import sentence
from skydop_tui.verdicts.antenna import Assessment


def _where(request: SceneRequest, setup: Setup, report: Report) -> str:
    """The place whose sky this is, which is the receiver's whatever --at says."""
    if report.observer is None:
        return NO_POSITION if request.at is None else str(setup.place)
    at_site = same_site(report.observer, setup.place.observer)
    return str(setup.place if at_site else receiver_place(report.observer))


def _weak_lines(report: Report, scene: Scene) -> list[str]:
    """Where this one sky's signals are weak, which its DOP would not show."""
    collector = Collector(None)
    collector.add(Signals.of([report]))
    return [
        f"! {sentence(line)}." for line in Assessment(collector.tally(), scene.mask).finding_lines()
    ]


def print_received_sky(request: SceneRequest, form: str, ascii_only: bool) -> None:
    setup, report, losses = with_progress(one_report(request, request.resolve()), "reading")
    lost, (source, *more_pieces) = format_losses(losses), request.receiver or [""]
    source += f" and {len(more_pieces)} more" * bool(more_pieces)
    observed = report.fix_type == OBSERVED
    warn(setup.warnings_over() + [f"{source}: passed over {lost}"] * bool(lost))
    scene = setup.scene
    comparison = compare_report(scene, report, setup.time_s)
    if form != "table":
        extras = [
            {
                "snr_dbhz": reception.cn0_dbhz or None,
                "used_by_receiver": None if observed else reception.used_by_receiver,
                "finding": reception.finding and reception.finding.value,
            }
            for reception in comparison.receptions
        ]
        here = report.observer
        place = here and {
            "lat_deg": here.latitude_deg,
            "lon_deg": here.longitude_deg,
            "height_m": here.height_m,
        }
        receiver = {
            "fix": report.fix,
            "position": place,
            "dop": report.dop._asdict(),
            "lost": asdict(losses),
        }
        more = {"orbits": setup.source() if scene.orbits.satellites else None, "receiver": receiver}
        print_data(form, comparison.sky, setup.calendar.format_exact(setup.time_s), more, extras)
        return

    rows = in_table_order(comparison)
    table = ["  SV     azimuth  elevation  dB-Hz  status"]
    table += [
        f"{marker} {s.satellite.id:6} {s.azimuth_deg:6.1f}° {s.elevation_deg:9.1f}° "
        f"{format_cn0(r.cn0_dbhz):>6}  {word}"
        for s, r, (marker, _, word, _) in rows
    ]
    reported = report.dop._asdict()
    figures = "   ".join(f"{key.upper()} {format_dop(value)}" for key, value in reported.items())
    lines = [
        f"{_where(request, setup, report)}   {setup.calendar.format(setup.time_s)}   {report.fix}",
        f"{source}; {setup.dated}; {format_mask(scene.mask)}",
        *_weak_lines(report, scene),
        "",
        *plot_lines(scene, comparison.sky, looks_of(rows)),
        "",
        *table,
        "",
        *dop_lines(comparison.sky),
        *[f"the receiver's own: {figures}"] * (not observed),
    ]
    print_lines(lines, ascii_only)
