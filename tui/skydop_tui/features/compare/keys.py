"""The keys of the Compare view."""

from skydop_tui.keymap import View, actions

_COMPARE = actions(
    ("compare_sites", "l", "Pick the sites to compare"),
    ("compare_up", "up", "Select the site above"),
    ("compare_down", "down", "Select the site below"),
    ("compare_earlier", "left", "Select the visit before"),
    ("compare_later", "right", "Select the visit after"),
    ("compare_go", "enter", "Go to that site and time"),
    ("compare_edit", "m", "Go there and edit its mask"),
    ("compare_zoom", "tab", "Whole span or first hours"),
    ("limits", "w", "Set the span and the limits"),
    ("save_page", "P", "Save as a page to hand over"),
)
VIEW = View(
    ("compare_view", "5", "Compare view"),
    "CompareScreen",
    {"Compare": _COMPARE},
    shares="Time Satellites Program",
)

WORDS = {
    "compare_view": "sites points rank order visits schedule route survey",
    "compare_sites": "choose points places",
}
