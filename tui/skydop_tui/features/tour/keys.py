"""The tour's keys. Those that go on and back do nothing unless a tour is running."""

from skydop_tui.keymap import actions

_TOUR = actions(
    ("tour", "", "Start the tour"),
    ("tour_next", "enter", "In a tour: the next step"),
    ("tour_back", "backspace", "In a tour: the step before"),
    ("tour_end", "", "End the tour"),
    module="actions",
)
SHARED = {"Program": _TOUR}
WORDS = {"tour": "demo tutorial lesson guide introduction learn", "tour_end": "stop leave exit"}
