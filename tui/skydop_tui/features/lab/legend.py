"""How to read the Lab."""

from skydop_engine.accuracy.least_squares import Model
from skydop_tui.features.lab.panel import BEST_FOUR_SYMBOL, GEOMETRICAL_ROLE, MODEL_ROLES
from skydop_tui.kit.state.legend import HDOP_AND_VDOP, PDOP, Entry, Legend

LAB_LEGEND = Legend(
    "Place satellites by hand, and see what their layout does to a position.",
    {
        "The plot: overhead is in the middle, and north at the top": (
            Entry(f"● {BEST_FOUR_SYMBOL}", "A satellite; one of the best four"),
            Entry("az el", "Degrees clockwise from north, and up from the horizon"),
            Entry("ring", "All the satellites that are not straight up or down"),
            Entry("oval", "The horizontal error, in its model's colour. The rim is 4 m"),
        ),
        "The figures: lower is better": (
            Entry("paper", "The model whose ranges have no clock error", MODEL_ROLES[Model.PAPER]),
            Entry("receiver", "The model that solves for a clock too", MODEL_ROLES[Model.RECEIVER]),
            PDOP,
            HDOP_AND_VDOP,
            Entry("TDOP GDOP", "The same for the clock; for position and clock together"),
            Entry(
                "geometrical",
                "An older measure: the wider the best four spread, the lower",
                GEOMETRICAL_ROLE,
            ),
            Entry("bound", "The lowest PDOP that so many satellites can give"),
            Entry("Ellipse", "The oval's half-axes, and the bearing of the longer"),
            Entry("Shift", "Where the position goes if every range is 1 m too long"),
        ),
        "The chart: the paper's Table 1": (
            Entry("curves", "One satellite overhead and a ring of three, as the ring rises"),
            Entry(f"● {BEST_FOUR_SYMBOL}", "This layout's paper PDOP; its geometrical DOP"),
        ),
    },
)
