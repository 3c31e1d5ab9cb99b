"""Tables 1 to 5, beside the printed values."""

from collections.abc import Sequence
from itertools import groupby

from skydop_engine.paper import frequencies, printed, tables
from skydop_engine.paper.frequencies import CHANCE_SIGMAS, TableComparison
from skydop_engine.paper.layouts import paper_dop, raised_ring_deg, ring
from skydop_engine.paper.monte_carlo import FrequencyRow
from skydop_engine.paper.tables import Cell, CellVerdict
from skydop_tui.features.paper.frequency_report import class_rows, count_lines, heading_line
from skydop_tui.features.paper.result import PaperResult, prose
from skydop_tui.notation.numbers import format_sexagesimal

_MARKS = {CellVerdict.AGREES: " ", CellVerdict.FIVE_FIGURES: "~"}
_CHANCE = f"* differs from the printed mean by more than {CHANCE_SIGMAS:g} standard errors."


def _mark(cell: Cell) -> str:
    return _MARKS.get(cell.verdict, "*")


def _by_row(cells: Sequence[Cell]) -> list[tuple[str, list[Cell]]]:
    return [(row, list(group)) for row, group in groupby(cells, lambda cell: cell.row)]


def _data(cells: Sequence[Cell]) -> list[dict[str, object]]:
    return [
        {
            "row": cell.row,
            "column": cell.column,
            "printed": cell.printed,
            "computed": cell.computed,
            "verdict": cell.verdict.value,
        }
        for cell in cells
    ]


def _pairs(cells: Sequence[Cell]) -> str:
    return "".join(f"{cell.printed:5.2f} {cell.computed:.3f}{_mark(cell)}" for cell in cells)


def _footnotes(cells: Sequence[Cell]) -> list[str]:
    """A footnote for each cell that disagrees with the printed value."""
    lines = []
    for cell in cells:
        if not cell.agrees:
            lines += prose(
                f"* {cell.column} in row {cell.row} is printed as {cell.printed:g} but comes to "
                f"{cell.computed:.4f}: a {cell.verdict}."
            )
    return lines


def angles() -> list[tuple[str, float, float]]:
    """Table 1's two remarkable elevations: name, printed and solved, in degrees."""
    return [
        ("geometrical PDOP is 1", printed.GEOMETRICAL_ONE_DEG, tables.geometrical_one_deg()),
        ("mathematical PDOP is lowest", printed.LOWEST_PDOP_DEG, tables.lowest_pdop_deg()),
    ]


def same_angle(one_deg: float, other_deg: float) -> bool:
    """Whether two angles agree to the tenth of an arcsecond that the paper prints."""
    return round(one_deg * 36_000) == round(other_deg * 36_000)


def table_1(seed: int) -> PaperResult:
    cells, solved = tables.table_1(), angles()
    lines = [
        f"{'':9}{'geometrical':>21}{'mathematical':>22}",
        "elevation" + f"{'printed':>11}{'computed':>10} " * 2,
    ]
    for row, pair in _by_row(cells):
        columns = "".join(f"{c.printed:11.4f}{c.computed:10.4f}{_mark(c)}" for c in pair)
        lines.append(f"{row:>8}°{columns}")
    lines.append("~ is printed to five significant figures, and agrees to those.")
    lines += [*_footnotes(cells), ""]
    lines.append(f"{'':31}{'printed':>11}{'solved':>14}")
    rows = _data(cells)
    for name, printed_deg, solved_deg in solved:
        shown = format_sexagesimal(printed_deg), format_sexagesimal(solved_deg)
        lines.append(f"{name + ' at':31}{shown[0]}   {shown[1]}")
        verdict = (
            CellVerdict.AGREES if same_angle(printed_deg, solved_deg) else CellVerdict.MISPRINT
        )
        values = {"printed": printed_deg, "computed": solved_deg, "verdict": verdict.value}
        rows.append({"row": name, "column": "elevation_deg", **values})
    lowest = paper_dop(ring(3, solved[1][2])).pdop
    lines += prose(
        f"That lowest PDOP is {lowest:.4f}. The text calls the geometrical value 1/V, but the "
        "table holds 1/(6V)."
    )
    return PaperResult(
        "Table 1: one satellite at the zenith, three on a ring 120° apart", lines, rows
    )


def table_2(seed: int) -> PaperResult:
    cells = tables.table_2()
    names = "".join(f"{name:^12}" for name in ("HDOP", "VDOP", "PDOP"))
    lines = [
        f"{'':7}{'ring at arcsin(1/(n-1))':^36}{'ring on the horizon':^36}",
        f" n ring{names}{names}",
    ]
    for count, (_row, six) in zip(printed.TABLE_2, _by_row(cells), strict=True):
        lines.append(f"{count:2}{raised_ring_deg(count - 1):4.0f}°{_pairs(six)}")
    many = paper_dop(ring(999, 0))
    lines += ["", "Each pair is printed, then computed.", *_footnotes(cells)]
    lines += prose(
        f"More on the ring help only horizontally: with n = 1,000 HDOP is {many.hdop:.2f}, but "
        f"VDOP is {many.vdop:.2f} and PDOP {many.pdop:.2f}."
    )
    title = "Table 2: one satellite at the zenith, the others evenly on a ring"
    return PaperResult(title, lines, _data(cells))


def table_3(seed: int) -> PaperResult:
    cells = tables.table_3()
    lines = [" n  horizon  zenith " + "".join(f"{name:^12}" for name in ("HDOP", "VDOP", "PDOP"))]
    for (level, above), (_row, three) in zip(printed.TABLE_3, _by_row(cells), strict=True):
        lines.append(f"{level + above:2}{level:9}{above:8} {_pairs(three)}")
    lines += ["", "Each pair is printed, then computed.", *_footnotes(cells)]
    title = "Table 3: some satellites evenly on the horizon, the rest at the zenith"
    return PaperResult(title, lines, _data(cells))


def _computed_lines(label: str, comparison: TableComparison, row: FrequencyRow) -> list[str]:
    marked = [abs(sigma) > CHANCE_SIGMAS for sigma in comparison.sigmas(row)]
    return count_lines(label, row.mean, row.sd, marked)


def _frequency_data(name: str, comparison: TableComparison) -> list[dict[str, object]]:
    """One row of data for each count of satellites and PDOP class, with the printed values."""
    rows = []
    for row in comparison.rows:
        means, sds = comparison.printed[row.satellites]
        cells = zip(class_rows(row), means, sds, comparison.sigmas(row), strict=True)
        for cell, mean, sd, sigmas in cells:
            against = {"printed_mean": mean, "printed_sd": sd, "standard_errors": sigmas}
            rows.append({"experiment": name, **cell, **against})
    return rows


def agreement(comparison: TableComparison) -> str:
    within = comparison.cells - comparison.beyond_chance
    return f"{within} of {comparison.cells} cells within chance"


def _verdict_line(comparison: TableComparison) -> str:
    largest = f"{comparison.largest_difference:.1f} in {comparison.size:,}"
    return f"{agreement(comparison)}; the largest difference is {largest}."


def table_4(seed: int) -> PaperResult:
    fit, plain = frequencies.table_4(seed), frequencies.table_4(seed, (0, 90))
    low_deg, high_deg = frequencies.TABLE_4_FIT_DEG
    lines = [heading_line("n     PDOP")]
    for row in fit.rows:
        lines += count_lines(f"{row.satellites:<3}printed", *printed.TABLE_4[row.satellites])
        lines += _computed_lines("   ours", fit, row)
    lines += ["", _CHANCE]
    lines += prose(
        f"Ours draws azimuth uniformly, and elevation uniformly on {low_deg:g}–{high_deg:g}° "
        f"(seed {seed}). That range is a fit: the paper does not say how it drew elevations."
    )
    lines += [f"{low_deg:g}–{high_deg:g}°: {_verdict_line(fit)}", f"0–90°: {_verdict_line(plain)}"]
    title = "Table 4: random directions. Mean (standard deviation) of 10 series of 1,000"
    data = _frequency_data(f"elevation {low_deg:g} to {high_deg:g}, a fit", fit)
    return PaperResult(title, lines, data)


def table_5(seed: int) -> PaperResult:
    described, fit = frequencies.table_5_described(seed), frequencies.table_5_fit(seed)
    low_deg, high_deg = frequencies.TABLE_5_FIT_DEG
    lines = ["The printed table", heading_line("n     PDOP")]
    for count, (mean, sd) in printed.TABLE_5.items():
        lines += count_lines(str(count), mean, sd)
    experiments = {
        "The described experiment: quasi-gps over Budapest, 15° mask, random positions": described,
        f"The nearest fit: random directions, elevation uniform on {low_deg:g}–{high_deg:g}°": fit,
    }
    for title, comparison in experiments.items():
        lines += ["", title, heading_line("n     PDOP")]
        rows = {row.satellites: row for row in comparison.rows}
        for count in printed.TABLE_5:
            if count in rows:
                lines += _computed_lines(str(count), comparison, rows[count])
            else:
                lines.append(f"{count:<15}never occurs")
        lines.append(_verdict_line(comparison))
    lines += ["", f"{_CHANCE} Seed {seed}."]
    lines += prose(
        "The method that the paper describes does not give its table: a constellation spreads its "
        "satellites out, and random directions do not. The paper names no station and no phasing, "
        "and heads the fifth class 2.5–3."
    )
    title = "Table 5: quasi-GPS. Mean (standard deviation) of 10 series of 100"
    data = _frequency_data("described", described) + _frequency_data("nearest fit", fit)
    return PaperResult(title, lines, data)


TABLES = {1: table_1, 2: table_2, 3: table_3, 4: table_4, 5: table_5}
"""Each table's report by number. All take a seed, which only Tables 4 and 5 use."""
