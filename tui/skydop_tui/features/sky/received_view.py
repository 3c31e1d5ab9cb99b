"""Draws the Sky view with a receiver: the satellites that it tracks, beside those predicted."""

from functools import lru_cache

from skydop_engine.accuracy.dop import Dop
from skydop_engine.orbits.age import age_at
from skydop_engine.receiver.checking.findings import Kind
from skydop_engine.receiver.comparison import ReceivedSky, compare_report
from skydop_engine.receiver.report import Report
from skydop_engine.sky.scene import Scene
from skydop_tui.canvas.grid import (
    Box,
    Grid,
    StyledText,
    first_fitting,
    shortened,
    width_of,
    wrapped,
)
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.layout import NARROW, arrange, window_of
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.reception import (
    Listing,
    draw_strengths,
    in_table_order,
    looks_of,
    strength_legend,
)
from skydop_tui.canvas.skyplot import draw_satellites, plot_base
from skydop_tui.canvas.sparkline import GUTTER, draw_pdop_bars
from skydop_tui.canvas.symbols import headline
from skydop_tui.kit.state.chrome import HELP_AND_QUIT, VIEWS, draw_footer, draw_status
from skydop_tui.kit.state.frame import Frame, ReceiverStatus
from skydop_tui.kit.state.notices import Notice
from skydop_tui.notation.ages import format_age
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.numbers import format_azimuth, format_dop
from skydop_tui.notation.receivers import format_losses, format_cn0
from skydop_tui.notation.text import sentence
from skydop_tui.verdicts.antenna import Assessment, format_finding

_FULL_BAR_DBHZ = 55
_HINTS = (
    ("pause", "pause"),
    ("faster slower", "warp"),
    ("strengths", "strength"),
    ("select_previous select_next", "select"),
    ("mask", "mask"),
    ("orbits", "orbits"),
    ("minute_back minute_on", "minute"),
    ("model", "model"),
    ("save_site", "save"),
    VIEWS,
)


def draw_receiver_view(
    frame: Frame,
    status: ReceiverStatus,
    assessment: Assessment | None,
    width: int,
    height: int,
    placer: LabelPlacer,
) -> Grid:
    grid = Grid(width, height)
    report = status.report
    by_cn0 = frame.options.by_cn0
    layout = arrange(Box(0, 2, width, height - 3), frame.cell_aspect, whole_sphere=False)
    draw_status(grid, frame)
    _draw_source(grid, frame, status)
    so_far = assessment if by_cn0 else None
    plot = _background(layout.polar, frame.scene, so_far).copy()
    box = layout.panels[0]
    panel = Grid(box.width, box.height)
    if report is None:
        waiting = "" if status.trouble else f"Waiting for {status.name}…"
        panel.write_lines(0, 0, wrapped(waiting, box.width), "muted")
        grid.paste(box.x, box.y, panel)
    else:
        comparison = compare_report(frame.scene, report, status.time_s)
        rows = in_table_order(comparison, by_cn0)
        sightings = comparison.sky.sightings
        draw_satellites(
            plot, layout.polar, sightings, placer, frame.options.selected, looks=looks_of(rows)
        )
        _draw_headline(panel, report, comparison, assessment)
        for y, line in enumerate(_finding_lines(assessment, by_cn0, box), 1):
            panel.write_spans(0, y, line)
        y = _draw_figures(panel, y + 1, report, comparison) + (box.height > 22 or bool(so_far))
        y = _draw_history(panel, y, status) if so_far is None or box.height > 22 else y
        grid.paste(box.x, box.y, panel)
        below = Box(box.x, box.y + y, box.width, box.height - y)
        box = layout.panels[1] if len(layout.panels) > 1 else below
        grid.paste(box.x, box.y, _table(rows, box, frame.options.selected, status))
    grid.paste(layout.plot.x, layout.plot.y, plot)
    trouble = Notice(sentence(status.trouble), True) if status.trouble else None
    draw_footer(grid, frame, _HINTS, HELP_AND_QUIT, standing=trouble)
    return grid


@lru_cache(maxsize=1)
def _background(polar: Projection, scene: Scene, assessment: Assessment | None) -> Grid:
    """The empty plot, with the strengths of an assessment if one is given."""
    plot = plot_base(polar, scene).copy()
    if assessment is not None:
        draw_strengths(plot, polar, assessment.tally.evidence, "+faint")
    return plot


def _finding_lines(assessment: Assessment | None, by_cn0: bool, box: Box) -> list[list[StyledText]]:
    """The chief finding and any outage since the start; with the strengths, more and their key."""
    if assessment is None:
        return [[("…" * by_cn0, "muted")]]
    most, narrow = 3 if by_cn0 else 1, box.width < NARROW
    texts = [format_finding(finding, brief=True) for finding in assessment.surprises[:most]]
    if not texts and assessment.is_incomplete:
        texts = [f"only {assessment.total.percent:.0f} % is tracked"]
    if narrow and texts and not by_cn0:
        texts = [assessment.surprises[0].kind if assessment.surprises else "incomplete"]
    texts += filter(None, [assessment.outages()])
    lines = [[(line, "warning")] for text in texts for line in wrapped(f"! {text}", box.width)]
    if not lines:
        lines = [[("all well" if narrow else shortened(assessment.headline(), box.width), "muted")]]
    if by_cn0:
        lines += strength_legend(assessment.tally.evidence, box.width)
    return lines + [[]] * (box.height > 22)


def _draw_source(grid: Grid, frame: Frame, status: ReceiverStatus) -> None:
    """Draw the second status line: the receiver, its fix, and the orbits it is compared with."""
    grid.write(0, 1, " " * grid.width, "bar")
    tail: list[StyledText] = []
    if status.report is not None:
        tail = [
            (" │ ", "bar+muted"),
            (status.report.fix, "bar+good" if status.report.has_fix else "bar+poor"),
        ]
    if status.state:
        tail += [(" ", "bar"), (f" {status.state} ", "warning+selected")]
    orbits, age = frame.scene.orbits, age_at(frame.scene.orbits, status.time_s)
    against: list[StyledText] = [(f" │ {shortened(orbits.name, 24)}", "bar+muted")]
    aged = [(f" {format_age(age)}", "bar+warning")] if age and (age.stale or age.uncovered) else []
    unsaved = [(" │ mask unsaved", "bar+warning")] if frame.unsaved else []
    room, warnings = grid.width - 14, aged + unsaved
    fitted = first_fitting(room, tail + against + warnings, tail + warnings, tail)
    name = shortened(status.name, grid.width - 2 - width_of(fitted))
    grid.write_spans(1, 1, [(name, "bar"), *fitted])


def _counts(report: Report, comparison: ReceivedSky) -> list[list[StyledText]]:
    """The satellites used and heard, in a longer wording and a shorter."""
    used = str(comparison.sky.dop.satellites)
    heard = str(sum(satellite.cn0_dbhz is not None for satellite in report.satellites))
    return [
        [(used, "text"), (" used ", "muted"), (heard, "text"), (" heard", "muted")],
        [(f"{used} of {heard}", "text"), (" used", "muted")],
    ]


def _draw_headline(
    panel: Grid, report: Report, comparison: ReceivedSky, so_far: Assessment | None
) -> None:
    first = headline(dop := comparison.sky.dop)
    if isinstance(dop, Dop) and so_far and any(one.kind is Kind.WEAK for one in so_far.surprises):
        first = [first[0], (first[1][0], "strong")]  # With poor signals no geometry is "good".
    panel.write_spans(0, 0, first_fitting(panel.width, first, first[1:]))
    if panel.width >= NARROW:
        room = panel.width - width_of(first) - 1
        panel.write_right(0, first_fitting(room, *_counts(report, comparison), []))


def _draw_figures(panel: Grid, top: int, report: Report, comparison: ReceivedSky) -> int:
    """Draw the DOP computed here beside the receiver's own. Returns the next free row."""
    dop = comparison.sky.dop
    if panel.width < NARROW:
        panel.write_spans(0, top, [("own ", "muted"), (format_dop(report.dop.pdop), "text")])
        panel.write_spans(0, top + 1, _counts(report, comparison)[-1])
        panel.write(0, top + 2, comparison.sky.model, "muted")
        return top + 3
    ours = [getattr(dop, key) if isinstance(dop, Dop) else None for key in report.dop._fields]
    panel.write(0, top, f"model {comparison.sky.model}", "muted")
    panel.write(17, top, " PDOP HDOP VDOP", "heading")
    for y, (name, values) in enumerate(
        (("computed here", ours), ("receiver's own", report.dop)), top + 1
    ):
        figures = "".join(
            (f"{value:.0f}" if value and value >= 9.995 else format_dop(value))[:5].rjust(5)
            for value in values
        )
        panel.write_spans(0, y, [(name.ljust(17), "muted"), (figures, "text")])
    return top + 3


def _draw_history(panel: Grid, y: int, status: ReceiverStatus) -> int:
    """Draw the recorded PDOP as a sparkline. Returns the next free row."""
    assert status.report is not None
    rows = 4 if panel.height >= 30 else 3 if panel.height > 10 and panel.width >= NARROW else 1
    window_s, worst = status.history.before(status.report.gps_s, panel.width - GUTTER)
    period = f"last {format_duration(window_s)}"
    title = [("PDOP recorded", "heading"), (f", {period}", "muted")]
    panel.write_spans(0, y, first_fitting(panel.width, title, [(period, "muted")]))
    panel.paste(0, y + 1, draw_pdop_bars(worst, rows, now_column=len(worst) - 1, fade_past=False))
    return y + rows + 1 + (panel.height > 18)


def _table(rows: list[Listing], box: Box, selected: str | None, status: ReceiverStatus) -> Grid:
    """The table of satellites and signal strengths, and a note on any input that was lost."""
    grid = Grid(box.width, box.height)
    losses = format_losses(status.losses)
    lost = wrapped(f"lost: {losses}", box.width) if losses and box.height > 7 else []
    if lost and box.height < 20:
        lost = [shortened(lost[0] + " …" * (len(lost) > 1), box.width)]
    grid.write_lines(0, box.height - len(lost), lost, "muted")
    id_width, narrow = max([3, *(len(s.satellite.id) for s, _, _ in rows)]), box.width < NARROW
    grid.write(0, 0, f"  {'SV':{id_width}}{'' if narrow else '   az'}  el dB-Hz", "heading")
    at = next((n for n, (s, _, _) in enumerate(rows) if s.satellite.id == selected), 0)
    shown, footnote = window_of(len(rows), len(rows), box.height - 1 - len(lost), at)
    for y, (sighting, reception, (marker, role, word, _)) in enumerate(rows[shown], 1):
        name, cn0_dbhz = sighting.satellite.id, reception.cn0_dbhz
        x = grid.write(0, y, f"{marker} {name:{id_width}}", role + "+selected" * (name == selected))
        azimuth = "" if narrow else f"{format_azimuth(sighting.azimuth_deg):>5}"
        figures = f"{azimuth}{sighting.elevation_deg:3.0f}°{format_cn0(cn0_dbhz):>4} "
        x = grid.write(x, y, figures, "text" if cn0_dbhz else "muted")
        room = box.width - x
        wide = room >= 24  # Both the signal bar and the status word fit.
        if wide or (reception.finding is None and cn0_dbhz and room > 5):
            length = round(min((cn0_dbhz or 0) / _FULL_BAR_DBHZ, 1) * (room - 12 if wide else room))
            grid.write(x, y, "━" * length, role.removesuffix("+bold"))
        if wide or ((reception.finding or not cn0_dbhz) and room >= len(word)):
            word_x = box.width - 11 if wide else x
            grid.write(word_x, y, word, role if reception.finding else "muted")
    grid.write(2, box.height - 1 - len(lost), footnote, "muted")
    return grid
