"""The shaded periods and the charts of plans, for a page."""

from collections.abc import Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from skydop_engine.planning.envelope import envelope
from skydop_engine.planning.plan import Plan
from skydop_engine.planning.span import Period, Span
from skydop_engine.planning.windows import Window
from skydop_tui.notation.durations import format_duration
from skydop_tui.pages.drawing import blocks
from skydop_tui.pages.drawing.charts import chart, count_scale, dop_scale
from skydop_tui.pages.drawing.markup import Child
from skydop_tui.pages.drawing.time_axis import Bands, TimeAxis

# A chart has one value in each column. The more plans, the fewer columns, to keep the page small.
_MIN_COLUMNS, _MAX_COLUMNS = 240, 720
_COLUMNS_OF_ALL_PLANS = 4320
_NOTED_EPOCHS_PER_COLUMN = 1.5  # From this many on, a note says that a column shows the worst.


def bands_of(plan: Plan, chosen: Window | None) -> Bands:
    """A plan's periods to shade: no fix, outside the daily hours, windows, and the one chosen."""
    working_periods_s = pairwise(plan.span.periods_s)
    return {
        "no-fix": _no_fix_periods_s(plan),
        "idle": [(end_s, next_start_s) for (_, end_s), (next_start_s, _) in working_periods_s],
        "window": [(window.start_s, window.end_s) for window in plan.windows],
        "chosen": [(chosen.start_s, chosen.end_s)] if chosen else [],
    }


def _no_fix_periods_s(plan: Plan) -> list[Period]:
    """The runs of columns that have an epoch without a fix."""
    no_fix = np.isinf(envelope(plan, _MAX_COLUMNS).worst_pdop)
    edge_columns = np.flatnonzero(np.diff(no_fix, prepend=False, append=False))
    edges_s = plan.span.start_s + edge_columns / _MAX_COLUMNS * plan.span.length_s
    return [(start_s, end_s) for start_s, end_s in edges_s.reshape(-1, 2).tolist()]


def charts_of(
    plans: Sequence[Plan], bands: Sequence[Bands], axis: TimeAxis, heights: tuple[int, int]
) -> tuple[list[list[Element]], Element | None]:
    """Each plan's charts of PDOP and of satellites, on shared scales; and a note on them.

    The plans have one span and the same limits. `heights` are those of the two charts, in pixels.
    """
    columns = min(max(_COLUMNS_OF_ALL_PLANS // len(plans), _MIN_COLUMNS), _MAX_COLUMNS)
    envelopes = [envelope(plan, columns) for plan in plans]
    pdops = np.array([each.worst_pdop for each in envelopes])  # (plans, columns)
    counts = np.array([each.fewest_satellites for each in envelopes])

    limits = plans[0].limits
    pdop_scale = dop_scale(pdops, limits.max_pdop)
    satellite_scale = count_scale(counts, limits.min_satellites)
    pdop_height, satellite_height = heights

    charts = []
    for pdop, count, shaded in zip(pdops, counts, bands, strict=True):
        pdop_chart = chart(axis, "PDOP", pdop, pdop_scale, shaded, pdop_height)
        satellite_chart = chart(
            axis, "Satellites in use", count, satellite_scale, shaded, satellite_height
        )
        charts.append([pdop_chart, satellite_chart])
    return charts, _column_note(plans[0].span, columns)


def _column_note(span: Span, columns: int) -> Element | None:
    column_s = span.length_s / columns
    if column_s < max(_NOTED_EPOCHS_PER_COLUMN * span.step_s, 1):
        return None
    return blocks.note(f"The charts show the worst of every {format_duration(column_s)}.")


def bands_key(
    bands: Sequence[Bands], chosen: str, window: str, charts: Sequence[Element] = ()
) -> Child:
    """The key to the kinds of band that occur, and to a limit that any of the charts has.

    `chosen` and `window` are the page's own words for those two kinds.
    """
    meanings = {
        "chosen": chosen,
        "window": window,
        "no-fix": "no fix",
        "idle": "outside the daily hours",
    }
    areas = {}
    for css_class, meaning in meanings.items():
        if any(plan_bands[css_class] for plan_bands in bands):
            areas[css_class] = meaning

    has_limit = any(each.find(".//line[@class='limit']") is not None for each in charts)
    lines = {"limit": "limit"} if has_limit else {}
    return blocks.key(areas, lines)
