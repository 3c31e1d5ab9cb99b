"""`skydop paper claims` and `heighting`: three claims it rejects, and why height is worse."""

import math
from collections.abc import Sequence

from skydop_engine.accuracy.dop import Dop
from skydop_engine.accuracy.least_squares import Model
from skydop_engine.accuracy.solution import lowest_pdop
from skydop_engine.paper import arguments
from skydop_engine.paper.layouts import (
    MODELS,
    Layout,
    dop_of,
    examine,
    mirrored,
    raised_ring_deg,
    ring,
)
from skydop_engine.paper.tables import geometrical_of
from skydop_tui.features.paper.result import PaperResult, prose
from skydop_tui.notation.numbers import format_signed

Row = dict[str, object]
_DOPS = ("hdop", "vdop", "pdop")
_SHIFTS = ("east_m", "north_m", "up_m")
_EXAMPLE = "quasi-gps over Budapest at T+5 h"


def _case(topic: str, case: str, layout: Layout, model: Model) -> Row:
    """One row of data: the DOPs of a layout under a model, with None where there is none."""
    dop, geometrical = dop_of(layout, model), geometrical_of(layout)
    return {
        "topic": topic,
        "case": case,
        "model": model.value,
        **{key: getattr(dop, key) if isinstance(dop, Dop) else None for key in _DOPS},
        "geometrical": geometrical if math.isfinite(geometrical) else None,
    }


def _table(rows: Sequence[Row], keys: Sequence[str]) -> list[str]:
    def cell(row: Row, key: str) -> str:
        value = row[key]
        if not isinstance(value, float):
            return "infinite" if key == "geometrical" else "no fix"
        return format_signed(value, 3) if key in _SHIFTS else f"{value:.4f}"

    widths = {key: max(len(key), 6) + 2 for key in keys}
    names = {key: key.upper() if key in _DOPS else key.replace("_", " ") for key in keys}
    lines = [f"  {'':35}{'model':8}" + "".join(names[key].rjust(widths[key]) for key in keys)]
    for row in rows:
        cells = "".join(cell(row, key).rjust(widths[key]) for key in keys)
        lines.append(f"  {row['case']:35}{row['model']:8}{cells}")
    return lines


def claims() -> PaperResult:
    first = [
        _case("claim 1", f"{level} on the horizon, 3 at the zenith", ring(level, 0, 3), Model.PAPER)
        for level in (6, 7)
    ]
    second = [_case("claim 2", _EXAMPLE, arguments.example_layout(), model) for model in MODELS]
    tallies = [arguments.vdop_tally(model) for model in MODELS]
    percents = [100 * tally.vdop_larger / tally.skies for tally in tallies]
    for row, percent in zip(second, percents, strict=True):
        row["vdop_larger_percent"] = percent
    third = [
        _case("claim 3", f"zenith and a ring of 3 at {at_deg:.1f}°", ring(3, at_deg), Model.PAPER)
        for at_deg in (0, raised_ring_deg(3))
    ]
    third += [_case("claim 3", "four on a cone at 30°", ring(4, 30, 0), model) for model in MODELS]
    lines = [
        '1. "DOP is always above 1." It is not.',
        *_table(first, _DOPS),
        *prose(
            f"The lowest possible PDOP is 3/√n: {lowest_pdop(9):.4f} for nine satellites, and "
            f"{lowest_pdop(10):.4f} for ten."
        ),
        "",
        '2. "VDOP always exceeds HDOP." Not with true ranges; for a receiver, nearly.',
        *_table(second, _DOPS),
        *prose(
            f"In {tallies[0].skies:,} such skies, VDOP is the larger in {percents[0]:.1f} % "
            f"under paper and in {percents[1]:.1f} % under receiver. With every "
            "satellite above it, a receiver can hardly tell its clock's error from its height."
        ),
        "",
        '3. "With four satellites, PDOP is inversely proportional to V." It is not.',
        *_table(third, ("pdop", "geometrical")),
        *prose(
            "The geometrical DOP is 1/(6V). Raising the ring shrinks V and yet improves the PDOP. "
            "On a cone the four tips share a plane, so V is 0, but true ranges still give a "
            "position. With a clock as a fourth unknown they do not."
        ),
    ]
    return PaperResult("Three common claims that the paper rejects", lines, first + second + third)


def heighting() -> PaperResult:
    layout = arguments.example_layout()
    flipped = (mirrored(layout[0]), *layout[1:])
    skies = {"as it is": layout, "one satellite mirrored": flipped}
    mirror = [_case("mirror", case, sky, model) for model in MODELS for case, sky in skies.items()]

    def shift(topic: str, case: str, model: Model, enu_m: Sequence[float] | None) -> Row:
        values = dict(zip(_SHIFTS, map(float, () if enu_m is None else enu_m), strict=True))
        return {"topic": topic, "case": case, "model": model.value, **values}

    compared = {"as it is": layout, "an even sky: zenith and 4 at 30°": ring(4, 30)}
    common = [
        shift("common error", case, model, examine(sky, model).shift_enu_m)
        for model in MODELS
        for case, sky in compared.items()
    ]
    delay = f"{arguments.ZENITH_DELAY_M:g} m / sin(elevation)"
    troposphere = [
        shift("troposphere", case, model, arguments.troposphere_shift_enu_m(sky, model))
        for model in MODELS
        for case, sky in compared.items()
    ]
    lines = [
        "The mirror test: move a satellite to the opposite direction, below the horizon.",
        *_table(mirror, _DOPS),
        *prose(
            "With true ranges nothing changes, so a one-sided sky does not enlarge random errors. "
            "With a clock it does."
        ),
        "",
        "A common error: where the position goes when all ranges are 1 m too long.",
        *_table(common, _SHIFTS),
        *prose(
            "True ranges push it away from the satellites. Sideways that cancels as far as the sky "
            "is even; downwards it adds up, and no DOP shows it. A clock takes up all of it."
        ),
        "",
        f"An error like the troposphere's, {delay}.",
        *_table(troposphere, _SHIFTS),
        "A clock takes up only the common part, and most of the rest goes into height.",
    ]
    title = f"Why height is worse: {_EXAMPLE}, above 15°"
    return PaperResult(title, lines, mirror + common + troposphere)
