"""A plan's periods and charts, for a page."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from skydop_engine.planning.envelope import envelope
from skydop_engine.planning.plan import Plan
from skydop_engine.planning.span import Period
from skydop_tui.notation.durations import format_duration
from skydop_tui.pages import blocks
from skydop_tui.pages.charts import count_chart, dop_chart, periods_where
from skydop_tui.pages.time_axis import TimeAxis

COLUMNS = 720
_MEANINGS = {"window": "window", "no-fix": "no fix", "idle": "outside the daily hours"}


def bands_of(plan: Plan, axis: TimeAxis) -> dict[str, list[Period]]:
    """When there is a window, no fix or no work, by the class that each is drawn with."""
    return {
        "no-fix": periods_where(axis, np.isinf(envelope(plan, COLUMNS).worst_pdop)),
        "idle": [(a[1], b[0]) for a, b in pairwise(plan.span.periods_s)],
        "window": [(window.start_s, window.end_s) for window in plan.windows],
    }


def charts_of(
    plan: Plan, axis: TimeAxis, heights: tuple[int, int], columns: int = COLUMNS
) -> list[Element]:
    """The chart of PDOP and that of the number of satellites."""
    (pdops, counts), bands, limits = envelope(plan, columns), bands_of(plan, axis), plan.limits
    return [
        dop_chart(axis, "PDOP", pdops, limits.max_pdop, bands, heights[0]),
        count_chart(axis, "Satellites in use", counts, limits.min_satellites, bands, heights[1]),
    ]


def bands_key(bands: Sequence[Mapping[str, Sequence[Period]]], chosen: str, limit: bool) -> Element:
    """The key to those kinds of band that occur. `chosen` names the dark ones."""
    meanings = {"chosen": chosen, **_MEANINGS}
    areas = {look: text for look, text in meanings.items() if any(b.get(look) for b in bands)}
    return blocks.key(areas, {"limit": "limit"} if limit else {})


def coarseness(plan: Plan, columns: int = COLUMNS) -> Element | None:
    """A note that a chart has fewer points than the plan has epochs, if it does."""
    column_s = plan.span.length_s / columns
    text = f"The charts show the worst of every {format_duration(column_s)}."
    return blocks.note(text * (column_s >= max(1.5 * plan.span.step_s, 1)))
