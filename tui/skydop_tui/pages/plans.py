"""Plans' periods and charts, for a page."""

from collections.abc import Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from skydop_engine.planning.envelope import envelope
from skydop_engine.planning.plan import Plan
from skydop_engine.planning.windows import Window
from skydop_tui.notation.durations import format_duration
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.charts import chart, count_scale, dop_scale
from skydop_tui.pages.drawing.markup import Child
from skydop_tui.pages.drawing.time_axis import Bands, TimeAxis

_COLUMNS, _LEAST_COLUMNS, _ALL_COLUMNS = 720, 240, 4320  # For one plan, and for all together.
_MEANINGS = {"no-fix": "no fix", "idle": "outside the daily hours"}


def bands_of(plan: Plan, chosen: Window | None) -> Bands:
    """When there is no fix, no work, a window, and the stretch that is chosen."""
    span, lacking = plan.span, np.isinf(envelope(plan, _COLUMNS).worst_pdop)
    edges = np.flatnonzero(np.diff(lacking, prepend=False, append=False))
    edges_s = (span.start_s + edges / _COLUMNS * span.length_s).tolist()
    return {
        "no-fix": list(zip(edges_s[::2], edges_s[1::2], strict=True)),
        "idle": [(before[1], after[0]) for before, after in pairwise(span.periods_s)],
        "window": [(window.start_s, window.end_s) for window in plan.windows],
        "chosen": [(chosen.start_s, chosen.end_s)] if chosen else [],
    }


def charts_of(
    plans: Sequence[Plan], bands: Sequence[Bands], axis: TimeAxis, heights: tuple[int, int]
) -> tuple[list[list[Element]], Element | None]:
    """Each plan's charts of PDOP and of satellites, on shared scales; and a note on them."""
    columns = min(max(_ALL_COLUMNS // len(plans), _LEAST_COLUMNS), _COLUMNS)
    pdops, counts = np.array([envelope(plan, columns) for plan in plans]).swapaxes(0, 1)
    limits, span = plans[0].limits, plans[0].span
    scales = dop_scale(pdops, limits.max_pdop), count_scale(counts, limits.min_satellites)
    charts = [
        [
            chart(axis, "PDOP", pdop, scales[0], shaded, heights[0]),
            chart(axis, "Satellites in use", count, scales[1], shaded, heights[1]),
        ]
        for pdop, count, shaded in zip(pdops, counts, bands, strict=True)
    ]
    column_s = span.length_s / columns
    text = f"The charts show the worst of every {format_duration(column_s)}."
    return charts, blocks.note(text * (column_s >= max(1.5 * span.step_s, 1)))


def bands_key(
    bands: Sequence[Bands], chosen: str, window: str, charts: Sequence[Element] = ()
) -> Child:
    """The key to the kinds of band that occur, and to a limit that any of the charts has."""
    meanings = {"chosen": chosen, "window": window, **_MEANINGS}
    areas = {look: text for look, text in meanings.items() if any(each[look] for each in bands)}
    limited = any(each.find(".//line[@class='limit']") is not None for each in charts)
    return blocks.key(areas, {"limit": "limit"} if limited else {})
