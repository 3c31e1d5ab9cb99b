"""How to read the Plan view."""

from skydop_tui.canvas.symbols import NO_FIX
from skydop_tui.features.plan.charts import SatelliteBars
from skydop_tui.features.plan.state import PlanViewState
from skydop_tui.kit.state.legend import MASK, PDOP, USED_AND_MASKED, ZENITH, Entry, Legend

_SUMMARY = "When the satellites over this place are good enough to work."
_ANSWER = (
    PDOP,
    Entry("Good", "The PDOP keeps within the limit. Such a time is a window"),
    Entry("typically", "The median: half of the time is better"),
)
_OPEN = Entry("open", "The share of the satellites' time that no obstacle hides")
_DOP_AND_WINDOWS = (
    Entry("█", "The worst PDOP of that time, within the limit. Lower is better", "good"),
    Entry("▒", "The same, over the limit", "poor"),
    Entry(f"╌ {NO_FIX}", "The limit; no fix. A number is a peak beyond the top"),
    Entry("good ━ ╌ ·", "In a window throughout; partly; not at all. █ is the best"),
)
_STACK = Entry("In use", "The fewest satellites in use, with a shade for each system")
_SATELLITE_BARS = Entry("Satellites", "A row for each, with a bar while it is in use")
_AT_CURSOR = (
    Entry("◆", "The cursor. The plot and the figures under it are of its time", "accent+bold"),
    ZENITH,
    USED_AND_MASKED,
    MASK,
    Entry("►", "The cursor's window or day, in the list of them"),
)


def plan_legend(state: PlanViewState, *, with_satellite_bars: bool) -> Legend:
    answer = list(_ANSWER)
    if state.obstructed:
        answer.append(_OPEN)
    charts = list(_DOP_AND_WINDOWS)
    if state.bars is not SatelliteBars.INSTEAD_OF_STACK:
        charts.append(_STACK)
    if with_satellite_bars:
        charts.append(_SATELLITE_BARS)
    parts = {
        "The answer": answer,
        "The charts: time runs to the right": charts,
        "The sky at the cursor": _AT_CURSOR,
    }
    return Legend(_SUMMARY, parts)
