"""`skydop paper` with no command: a one-screen summary of what agrees with the paper."""

from collections.abc import Sequence

import numpy as np

from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.paper import frequencies, tables
from skydop_engine.paper.figures import FIGURES
from skydop_engine.sky.snapshot import dop_over
from skydop_tui.features.paper.result import PaperResult
from skydop_tui.features.paper.tables import agreement, angles, same_angle


def _cells(cells: Sequence[tables.Cell]) -> str:
    """How many cells agree with the printed table, and what is wrong with the others."""
    errors = [f"; a {c.verdict}, {c.printed:g} for {c.computed:.4f}" for c in cells if not c.agrees]
    return f"{len(cells) - len(errors)} of {len(cells)} cells agree{''.join(errors)}"


def summary(seed: int) -> PaperResult:
    same = sum(same_angle(a, b) for _, a, b in angles())
    low_deg, high_deg = frequencies.TABLE_4_FIT_DEG
    pdop = dop_over(FIGURES[6].scene, np.linspace(0, DAY_S, 97)).pdop
    fitted = f"on a fitted {low_deg:g}–{high_deg:g}° of elevation"
    pdop_range = f"{pdop.min():.4f} to {pdop.max():.4f}"
    findings = [
        ("table 1", f"{_cells(tables.table_1())}, and {same} of 2 angles to 0.1 second of arc"),
        ("table 2", _cells(tables.table_2())),
        ("table 3", _cells(tables.table_3())),
        ("table 4", f"{agreement(frequencies.table_4(seed))}, {fitted}"),
        ("table 5", f"as described: only {agreement(frequencies.table_5_described(seed))}"),
        ("table 5", f"random directions instead: {agreement(frequencies.table_5_fit(seed))}"),
        ("figure 6", f"at the geocentre PDOP stays within {pdop_range} all day"),
    ]
    lines = [f"  {part:10}{finding}" for part, finding in findings]
    lines += [
        "",
        "The paper takes ranges to be true: three unknowns, and no receiver clock.",
        "What it says of height holds for that model, and not for a receiver.",
        "",
        "  skydop paper table 1..5    each cell beside the printed one",
        "  skydop paper figure 2..7   the dashboard in that figure's scene",
        "  skydop paper claims        three claims that it rejects, with counter-examples",
        "  skydop paper heighting     why height is worse, with and without a clock",
        "  skydop simulate            its Monte Carlo experiments, with your own values",
        "  skydop, then 4 or c        the Lab; the constellation designer",
    ]
    title = "A. Krauter, Role of the Geometry in GPS Positioning (1999), recomputed"
    return PaperResult(title, lines, [{"part": part, "finding": text} for part, text in findings])
