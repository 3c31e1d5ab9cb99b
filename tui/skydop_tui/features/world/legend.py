"""How to read the World view."""

from skydop_tui.features.world.view import WorldViewState
from skydop_tui.features.world.world_map import OBSERVER
from skydop_tui.kit.state.legend import PDOP, Entry, Legend

_MAP = (
    Entry("A to F", "Land, from best to worst. The key under the map has the values"),
    Entry("· - : / ×", "Sea, likewise. Blank sea is the best"),
    Entry("●", "The point under a satellite, now"),
    Entry(OBSERVER, "The observer, whose sky the other views show", "accent+bold"),
    Entry("┼", "The cursor. Its place and value are under the map", "accent+bold"),
)
_CUT_OFF = Entry("cut-off", "Lower satellites are not used. Obstacles do not count here")


def world_legend(state: WorldViewState) -> Legend:
    limit = f"{state.max_pdop:g}"
    if state.over_time:
        summary = f"For how much of the time each place on Earth has a PDOP of {limit} or less."
        figures = [
            Entry("%", "The availability: that share of the time. Higher is better"),
            Entry("of area", "The availability, averaged over the Earth's surface"),
            Entry("worst", "The place with the lowest availability"),
        ]
    else:
        summary = "How good the satellites are now, at each place on Earth. Lower is better."
        figures = [
            Entry("no fix", "The satellites there cannot give a position"),
            Entry("area", f"The share of the Earth's surface with a PDOP of {limit} or less"),
            Entry("worst", "The place with the highest PDOP"),
        ]
    return Legend(summary, {"The map": _MAP, "The figures": [PDOP, *figures, _CUT_OFF]})
