"""Draws the Sky view with a receiver: the satellites that it tracks, beside those predicted."""

from functools import lru_cache

from skydop_engine.accuracy.dop import Dop
from skydop_engine.orbits.age import age_at
from skydop_engine.receiver.checking.assessment import LogCheck
from skydop_engine.receiver.checking.findings import FindingKind
from skydop_engine.receiver.comparison import ReceivedSky, compare_report
from skydop_engine.receiver.report import Report
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sky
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
from skydop_tui.canvas.layout import NARROW, ScreenLayout, arrange
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.reception import cn0_legend, draw_cn0_map, in_table_order, looks_of
from skydop_tui.canvas.skyplot import draw_satellites, plot_base
from skydop_tui.canvas.sparkline import GUTTER, draw_pdop_bars
from skydop_tui.canvas.symbols import headline
from skydop_tui.features.sky.received_table import draw_received_table
from skydop_tui.kit.state.chrome import HELP_AND_QUIT, VIEWS, draw_footer, draw_status
from skydop_tui.kit.state.frame import Frame, ReceiverStatus
from skydop_tui.kit.state.notices import Notice
from skydop_tui.notation.ages import format_age
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.numbers import format_dop
from skydop_tui.notation.text import sentence
from skydop_tui.verdicts.antenna import format_finding, format_gaps, format_headline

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
_LEAST_SOURCE_NAME_COLUMNS = 12
_MOST_ORBITS_NAME_COLUMNS = 24
_FIGURES_X = 17
_FIGURE_COLUMNS = 5
_MOST_FINDINGS_BY_CN0 = 3

# The heights of a panel from which it has room for more.
_TALL_FROM_ROWS = 23
_SPACE_BELOW_HISTORY_FROM_ROWS = 19
_MIDDLING_HISTORY_FROM_ROWS = 11
_LARGE_HISTORY_FROM_ROWS = 30


def draw_receiver_view(
    frame: Frame,
    status: ReceiverStatus,
    check: LogCheck | None,
    width: int,
    height: int,
    placer: LabelPlacer,
) -> Grid:
    """`check` is of all that has come in so far, and None until that has been worked out."""
    grid = Grid(width, height)
    layout = arrange(Box(0, 2, width, height - 3), frame.cell_aspect, whole_sphere=False)
    draw_status(grid, frame)
    _draw_source(grid, frame, status)

    mapped = check if frame.options.by_cn0 else None
    plot = _background(layout.polar, frame.scene, mapped).copy()
    if status.report is not None:
        received = compare_report(frame.scene, status.report, status.time_s)
        looks = looks_of(in_table_order(received))
        selected = frame.options.selected
        draw_satellites(plot, layout.polar, received.sky.sightings, placer, selected, looks=looks)
        _draw_panels(grid, layout, frame, status, received, check)
    elif not status.trouble:
        box = layout.panels[0]
        panel = Grid(box.width, box.height)
        panel.write_lines(0, 0, wrapped(f"Waiting for {status.name}…", box.width), "muted")
        grid.paste(box.x, box.y, panel)
    grid.paste(layout.plot.x, layout.plot.y, plot)

    trouble = Notice(sentence(status.trouble), problem=True) if status.trouble else None
    draw_footer(grid, frame, _HINTS, HELP_AND_QUIT, standing=trouble)
    return grid


@lru_cache(maxsize=1)
def _background(polar: Projection, scene: Scene, check: LogCheck | None) -> Grid:
    """The empty plot, with a check's map of C/N0 if one is given."""
    plot = plot_base(polar, scene).copy()
    if check is not None:
        draw_cn0_map(plot, polar, check.tally.evidence, "+faint")
    return plot


def _draw_source(grid: Grid, frame: Frame, status: ReceiverStatus) -> None:
    """Draw the second status line: the receiver, its fix, and the orbits it is compared with."""
    state: list[StyledText] = []
    if status.report is not None:
        fix_role = "bar+good" if status.report.has_fix else "bar+poor"
        state += [(" │ ", "bar+muted"), (status.report.fix, fix_role)]
    if status.state:
        state += [(" ", "bar"), (f" {status.state} ", "warning+selected")]

    orbits = frame.scene.orbits
    against = [(f" │ {shortened(orbits.name, _MOST_ORBITS_NAME_COLUMNS)}", "bar+muted")]

    warnings = []
    age = age_at(orbits, status.time_s)
    if age is not None and (age.stale or age.uncovered):
        warnings.append((f" {format_age(age)}", "bar+warning"))
    if frame.unsaved:
        warnings.append((" │ mask unsaved", "bar+warning"))

    columns = grid.width - 2  # A cell is left free at each end.
    room = columns - _LEAST_SOURCE_NAME_COLUMNS
    details = first_fitting(room, state + against + warnings, state + warnings, state)
    name = shortened(status.name, columns - width_of(details))
    grid.write(0, 1, " " * grid.width, "bar")
    grid.write_spans(1, 1, [(name, "bar"), *details])


def _draw_panels(
    grid: Grid,
    layout: ScreenLayout,
    frame: Frame,
    status: ReceiverStatus,
    received: ReceivedSky,
    check: LogCheck | None,
) -> None:
    """Draw the headline, the findings, the DOP and its history, and below or beside, the table."""
    report = status.report
    assert report is not None
    by_cn0 = frame.options.by_cn0
    box = layout.panels[0]
    panel = Grid(box.width, box.height)

    _draw_headline(panel, report, received.sky, check)
    y = _draw_findings(panel, 1, check, by_cn0)
    y = _draw_figures(panel, y, report, received.sky)
    if box.height >= _TALL_FROM_ROWS:
        y = _draw_history(panel, y + 1, status, report)
    elif by_cn0 and check is not None:
        y += 1  # The map's legend has taken the room of the history.
    else:
        y = _draw_history(panel, y, status, report)
    grid.paste(box.x, box.y, panel)

    below = Box(box.x, box.y + y, box.width, box.height - y)
    table_box = layout.panels[1] if len(layout.panels) > 1 else below
    rows = in_table_order(received, by_cn0)
    table = draw_received_table(rows, table_box, frame.options.selected, status.losses)
    grid.paste(table_box.x, table_box.y, table)


def _draw_headline(panel: Grid, report: Report, sky: Sky, check: LogCheck | None) -> None:
    spans = headline(sky.dop)
    surprises = () if check is None else check.surprises
    if isinstance(sky.dop, Dop) and any(one.kind is FindingKind.WEAK for one in surprises):
        # With poor signals no geometry is "good", so the rating is left out.
        label, (value, _), *_ = spans
        spans = [label, (value, "strong")]
    panel.write_spans(0, 0, first_fitting(panel.width, spans, spans[1:]))

    if panel.width >= NARROW:
        room = panel.width - width_of(spans) - 1
        panel.write_right(0, first_fitting(room, *_counts(report, sky), []))


def _counts(report: Report, sky: Sky) -> tuple[list[StyledText], list[StyledText]]:
    """The satellites used and heard, in a longer wording and a shorter."""
    used = str(sky.dop.satellites)
    heard = str(sum(satellite.cn0_dbhz is not None for satellite in report.satellites))
    longer = [(used, "text"), (" used ", "muted"), (heard, "text"), (" heard", "muted")]
    shorter = [(f"{used} of {heard}", "text"), (" used", "muted")]
    return longer, shorter


def _draw_findings(panel: Grid, top: int, check: LogCheck | None, by_cn0: bool) -> int:
    """Draw what is wrong so far, and the legend of any map of C/N0. Returns the next free row."""
    if check is None:
        if by_cn0:
            panel.write(0, top, "…", "muted")
        return top + 1

    narrow = panel.width < NARROW
    lines: list[list[StyledText]] = []
    for problem in _problems(check, by_cn0, narrow):
        lines += [[(line, "warning")] for line in wrapped(f"! {problem}", panel.width)]
    if not lines:
        verdict = "all well" if narrow else shortened(format_headline(check), panel.width)
        lines.append([(verdict, "muted")])
    if by_cn0:
        lines += cn0_legend(check.tally.evidence, panel.width)
    if panel.height >= _TALL_FROM_ROWS:
        lines.append([])

    for y, line in enumerate(lines, top):
        panel.write_spans(0, y, line)
    return top + len(lines)


def _problems(check: LogCheck, by_cn0: bool, narrow: bool) -> list[str]:
    """The chief finding, or several beside the map of C/N0, and any outage since the start."""
    one_word = narrow and not by_cn0
    problems = []
    if check.surprises and one_word:
        problems.append(check.surprises[0].kind.value)
    elif check.surprises:
        most = _MOST_FINDINGS_BY_CN0 if by_cn0 else 1
        problems += [format_finding(finding, brief=True) for finding in check.surprises[:most]]
    elif check.is_incomplete and one_word:
        problems.append("incomplete")
    elif check.is_incomplete:
        problems.append(f"only {check.total.percent:.0f} % is tracked")

    if check.tally.gaps_s:
        problems.append(format_gaps(check.tally.gaps_s))
    return problems


def _draw_figures(panel: Grid, top: int, report: Report, sky: Sky) -> int:
    """Draw the DOP computed here beside the receiver's own. Returns the next free row."""
    if panel.width < NARROW:
        _, short_counts = _counts(report, sky)
        panel.write_spans(0, top, [("own ", "muted"), (format_dop(report.dop.pdop), "text")])
        panel.write_spans(0, top + 1, short_counts)
        panel.write(0, top + 2, sky.model, "muted")
        return top + 3

    dop = sky.dop
    computed = (dop.pdop, dop.hdop, dop.vdop) if isinstance(dop, Dop) else (None, None, None)
    panel.write(0, top, f"model {sky.model}", "muted")
    panel.write(_FIGURES_X, top, " PDOP HDOP VDOP", "heading")
    rows = {"computed here": computed, "receiver's own": report.dop}
    for y, (name, values) in enumerate(rows.items(), top + 1):
        figures = "".join(_figure(value) for value in values)
        panel.write_spans(0, y, [(name.ljust(_FIGURES_X), "muted"), (figures, "text")])
    return top + 3


def _figure(dop: float | None) -> str:
    """A DOP in its column. One that rounds to 10 or more has no decimals, which leaves a space."""
    text = f"{dop:.0f}" if dop is not None and dop >= 9.995 else format_dop(dop)
    return text[:_FIGURE_COLUMNS].rjust(_FIGURE_COLUMNS)


def _draw_history(panel: Grid, top: int, status: ReceiverStatus, report: Report) -> int:
    """Draw the recorded PDOP as a sparkline. Returns the next free row."""
    window_s, worst = status.history.before(report.gps_s, panel.width - GUTTER)
    period = f"last {format_duration(window_s)}"
    title = [("PDOP recorded", "heading"), (f", {period}", "muted")]
    panel.write_spans(0, top, first_fitting(panel.width, title, [(period, "muted")]))

    rows = _history_rows(panel)
    panel.paste(0, top + 1, draw_pdop_bars(worst, rows, now_column=len(worst) - 1, fade_past=False))
    below = top + 1 + rows
    return below + 1 if panel.height >= _SPACE_BELOW_HISTORY_FROM_ROWS else below


def _history_rows(panel: Grid) -> int:
    if panel.height >= _LARGE_HISTORY_FROM_ROWS:
        return 4
    if panel.height >= _MIDDLING_HISTORY_FROM_ROWS and panel.width >= NARROW:
        return 3
    return 1
