"""How to read the Sky view."""

from skydop_engine.sky.snapshot import Status
from skydop_tui.canvas import symbols
from skydop_tui.canvas.backdrop import SHADE
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.legend import Entry, Legend

_USED = symbols.MARKERS[Status.USED]
_MASKED = symbols.MARKERS[Status.MASKED]
_EXCLUDED = symbols.MARKERS[Status.EXCLUDED]
_UNHEALTHY = symbols.MARKERS[Status.UNHEALTHY]

_ZENITH = Entry("+", "Straight up. The rim is the horizon, with north at the top")
_MASK = Entry(SHADE, "The mask: sky that is too low, or behind an obstacle", "mask")
_PDOP = Entry("PDOP", "1 m of error in each range gives so many metres in the position")
_COMPONENTS = Entry("HDOP VDOP", "The same for east and north together, and for height")
_DIRECTION = Entry("az el", "Degrees clockwise from north, and up from the horizon")

_PREDICTED = Legend(
    "The satellites over one place, and how well their spread fixes a position.",
    {
        "The plot": [
            _ZENITH,
            Entry(f"{_USED} {_MASKED}", "A satellite in use; one that the mask hides"),
            Entry(f"{_EXCLUDED} {_UNHEALTHY}", "One that is excluded; one that is unhealthy"),
            Entry(f"{symbols.CORNER} {symbols.BEST_SPOT}", "The best four; the best for one more"),
            _MASK,
        ],
        "The figures: lower is better": [
            _PDOP,
            _COMPONENTS,
            Entry("model", "Which clocks are solved for, besides the position"),
        ],
        "The chart": [
            Entry("▓ █", "The PDOP in the past, and to come"),
            Entry(f"{symbols.OFF_SCALE} {symbols.NO_FIX}", "Above the scale; no fix"),
        ],
        "The table": [
            _DIRECTION,
            Entry("↑ ↓", "Rising; setting"),
            Entry("without", "The PDOP if this satellite were lost"),
            Entry("sets", "When it goes down"),
        ],
    },
)
_RECEIVED = Legend(
    "The satellites that the receiver tracks, beside those that the orbits predict.",
    {
        "The plot": [
            _ZENITH,
            Entry(f"{_USED} {_MASKED} {symbols.SILENT}", "Used in the fix; tracked; no signal"),
            Entry(symbols.NOT_HEARD, "Predicted, but not heard"),
            Entry(symbols.BEHIND_MASK, "Heard from behind the mask"),
            _MASK,
        ],
        "The figures: lower is better": [_PDOP, _COMPONENTS],
        "The table": [_DIRECTION, Entry("C/N0", "The signal's strength in dB-Hz")],
    },
)


def sky_legend(frame: Frame) -> Legend:
    if frame.receiver is None or frame.receiver.status is None:
        return _PREDICTED
    return _RECEIVED
