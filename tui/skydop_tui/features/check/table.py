"""Prints a check for people, on one screen: the verdict, the findings, the plot and the counts."""

from skydop_engine.orbits.satellite import Satellite
from skydop_engine.receiver.checking.collector import Tally, total_of
from skydop_tui.canvas.backdrop import backdrop
from skydop_tui.canvas.grid import Grid, StyledText, cells_of, shortened, wrapped
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.reception import draw_strengths, strength_legend
from skydop_tui.canvas.symbols import system_role
from skydop_tui.inputs.logs import Tallied
from skydop_tui.kit.cli.output import print_grid, print_lines, terminal_width
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.selections import SYSTEM_NAMES
from skydop_tui.notation.text import counted, sentence
from skydop_tui.notation.times import Calendar
from skydop_tui.terminal.capabilities import cell_aspect
from skydop_tui.verdicts.antenna import Assessment, format_completeness, format_satellites

_LEAST_SCREEN_ROWS, _LEAST_PLOT_ROWS, _MOST_PLOT_ROWS = 24, 11, 33
_PANEL_COLUMNS = 40


def source_lines(tallied: Tallied) -> list[str]:
    """What was read, of which place and time, and against which orbits."""
    tally, setup = tallied.tally, tallied.setup
    epochs = counted(tally.epochs, "epoch") + f" of {tally.step_s:.3g} s" * bool(tally.step_s)
    place = f"; {setup.place}" * (tally.evidence.observer is not None)
    orbits = f"; {setup.scene.orbits.name}" * bool(setup.scene.orbits.satellites)
    return [
        f"{setup.calendar.format_range(*tally.period_s)}, {epochs}",
        tallied.name + place + orbits,
    ]


def print_table(tallied: Tallied, assessment: Assessment, ascii_only: bool) -> None:
    from shutil import get_terminal_size

    width, tally, setup = terminal_width(), tallied.tally, tallied.setup
    answer = wrapped(assessment.verdict(), width)
    limits = wrapped(" ".join(assessment.limits()), width) if assessment.limits() else []
    source = [shortened(line, width) for line in source_lines(tallied)]
    warned = sum(len(cells_of(f"skydop: warning: {text}")) // width + 1 for text in setup.warnings)
    room = max(get_terminal_size().lines, _LEAST_SCREEN_ROWS) - 2 - warned
    room -= len(answer + limits + source)
    findings = _finding_lines(assessment, width, max(room - _LEAST_PLOT_ROWS, 2))
    print_lines([*answer, *findings, *limits, ""], ascii_only)

    rows = min(max(room - len(findings), _LEAST_PLOT_ROWS), _MOST_PLOT_ROWS)
    beside = width - _PANEL_COLUMNS >= 2 * _LEAST_PLOT_ROWS
    plot = Grid(0, 0)
    if tally.evidence.samples.any():
        polar = Projection.within(width - _PANEL_COLUMNS * beside, rows, cell_aspect(), False)
        plot = backdrop(polar, setup.scene.mask).copy()
        draw_strengths(plot, polar, tally.evidence)
    x, y = (plot.width + 3, 0) if beside and plot.width else (0, plot.height)
    lines = _panel_lines(tally, setup.calendar, width - x, rows, with_legend=bool(plot.width))
    grid = Grid(width, max(plot.height, y + len(lines)))
    grid.paste(0, 0, plot)
    for row, line in enumerate(lines, y):
        grid.write_spans(x, row, line)
    print_grid(grid, ascii_only)
    print_lines(source, ascii_only)


def _finding_lines(assessment: Assessment, width: int, room: int) -> list[str]:
    """As many findings as fit, and a count of the rest."""
    found, lines = assessment.finding_lines(), list[str]()
    for number, text in enumerate(found, 1):
        more = [f"  {line}" for line in wrapped(f"{sentence(text)}.", width - 2)]
        if lines and len(lines + more) > room - (number < len(found)):
            return [*lines, f"  And {len(found) - number + 1} more: --format html or json has all."]
        lines += more
    return lines


def _panel_lines(
    tally: Tally, calendar: Calendar, width: int, rows: int, with_legend: bool
) -> list[list[StyledText]]:
    """The legend, the counts by system, the gaps and the odd satellites, in at most `rows`."""
    legend = strength_legend(tally.evidence, width) if with_legend else []
    counts = _count_lines(tally)
    lists = {"Never tracked": tally.never_tracked, "No orbit": tally.without_orbit}
    each = max((rows - len(legend + counts) - 3) // max(sum(map(bool, lists.values())), 1), 1)
    odd = [
        line for title, some in lists.items() if some for line in _listed(title, some, width, each)
    ]
    room = max(rows - len(legend + counts) - len(odd), 1)
    gaps = [
        f"Gap: {calendar.format_when(start_s, with_day=True)}, {format_duration(end_s - start_s)}"
        for start_s, end_s in tally.gaps_s
    ] or ["No gaps."]
    if len(gaps) > room:
        gaps[room - 1 :] = [
            f"{counted(len(gaps) - room + 1, 'more gap' if room > 1 else 'gap')}: see --format json"
        ]
    notes: list[list[StyledText]] = [[(line, "text")] for line in gaps + odd]
    blocks = [block for block in (legend, counts, notes) if block]
    spaced = sum(map(len, blocks)) + len(blocks) - 1 <= rows
    blank: list[list[StyledText]] = [[]] * spaced
    return [line for block in blocks for line in blank + block][spaced:]


def _listed(title: str, satellites: list[Satellite], width: int, rows: int) -> list[str]:
    """Ids where they fit, and counts in their place for the systems that have most."""
    texts = [format_satellites(satellites, most) for most in range(12, -1, -1)]
    choices = (wrapped(f"{title}: {text}", width) for text in [*texts, str(len(satellites))])
    return next(lines for lines in choices if len(lines) <= rows)


def _count_lines(tally: Tally) -> list[list[StyledText]]:
    shares = tally.systems or tally.listed
    if not shares:
        return [[(f"{tally.satellite_epochs / tally.epochs:.1f} satellites an epoch", "text")]]
    rows = [(SYSTEM_NAMES[system], system_role(system), share) for system, share in shares.items()]
    rows += [("all", "text", total_of(shares))] * (len(rows) > 1)
    heading = f"{'expected' if tally.systems else 'listed':>18}{'tracked':>10}{'share':>9}"
    return [[(heading, "heading")]] + [
        [
            (f"{name:8}", role),
            (f"{one.expected:10,}{one.tracked:10,}{format_completeness(one):>9}", "text"),
        ]
        for name, role, one in rows
    ]
