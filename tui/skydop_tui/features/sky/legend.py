"""How to read the Sky view."""

from skydop_engine.accuracy.least_squares import Model
from skydop_engine.sky.snapshot import Status
from skydop_tui.canvas import symbols
from skydop_tui.canvas.dop_bars import FILLS
from skydop_tui.canvas.sparkline import EVENT_MARK
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.legend import HDOP_AND_VDOP, MASK, PDOP, Entry, Legend

_USED = symbols.MARKERS[Status.USED]
_MASKED = symbols.MARKERS[Status.MASKED]
_EXCLUDED = symbols.MARKERS[Status.EXCLUDED]
_UNHEALTHY = symbols.MARKERS[Status.UNHEALTHY]

_ZENITH = Entry("+ 30° 60°", "Straight up, and rings of elevation. The rim is the horizon")
_RANGE = Entry("range", "The measured distance to a satellite")
_RATINGS = Entry(
    " ".join([*FILLS.values(), symbols.NO_FIX]), "Good, up to 3; fair, up to 6; poor; no fix at all"
)
_DIRECTION = Entry("az el", "Degrees clockwise from north; up from the horizon, ↑ if rising")
_MODELS = {
    Model.PAPER: "As in the paper behind skydop: the receiver's clock is perfect",
    Model.RECEIVER: "As in a real receiver, which must find the time too",
    Model.MULTI_CLOCK: "The receiver must find the time of each system too",
}


def _predicted(frame: Frame) -> Legend:
    scene = frame.scene
    summary = "The satellites over one place, and how well their spread fixes a position."
    clock = [Entry("T+ 60×", "Time since the start of this simulated sky, and its speed")]
    sets = "When it sets, in hours and minutes of T+"
    if not scene.orbits.simulated:
        clock = []
        sets = "The time at which it sinks below the horizon"
    return Legend(
        summary,
        {
            "The plot: the sky as a map, with north at the top": [
                *clock,
                _ZENITH,
                Entry(
                    f"{_USED} {_MASKED} {_EXCLUDED} {_UNHEALTHY}",
                    "A satellite in use; masked; excluded; unhealthy. Dots trail it",
                ),
                MASK,
            ],
            "Geometry: lower is better": [
                _RANGE,
                PDOP,
                HDOP_AND_VDOP,
                Entry("Weakest", "The direction in which the error is largest"),
                Entry("model", _MODELS[scene.model]),
            ],
            "Forecast: each bar is the worst of its time, on a scale of ratios": [
                _RATINGS,
                Entry(EVENT_MARK, "The next sudden change; it may be briefer than a bar", "accent"),
            ],
            "Satellites: those above the horizon, and how many are in use": [
                _DIRECTION,
                Entry("sets", sets),
                Entry("if lost", "What the PDOP would be now without this satellite"),
            ],
        },
    )


_RECEIVED = Legend(
    "The satellites that the receiver tracks, beside those that the orbits predict.",
    {
        "The plot: the sky as a map, with north at the top": [
            _ZENITH,
            Entry(f"{_USED} {_MASKED} {symbols.SILENT}", "Used in the fix; tracked; no signal"),
            Entry(symbols.NOT_HEARD, "Predicted, but not heard"),
            Entry(symbols.BEHIND_MASK, "Heard from behind the mask"),
            MASK,
        ],
        "Geometry: lower is better": [
            PDOP,
            HDOP_AND_VDOP,
            Entry("here, own", "From the listed directions and your mask; as the receiver says"),
            _RATINGS,
        ],
        "Satellites": [
            _DIRECTION._replace(meaning="Degrees clockwise from north, and up from the horizon"),
            Entry("dB-Hz", "The signal's strength, C/N0. A high satellite should have over 40"),
        ],
    },
)


def sky_legend(frame: Frame) -> Legend:
    if frame.receiver is None or frame.receiver.status is None:
        return _predicted(frame)
    return _RECEIVED
