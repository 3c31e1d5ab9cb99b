"""The keys of the Lab."""

from skydop_tui.keymap import View, actions

_SATELLITE = actions(
    ("lab_left", "left", "Azimuth down"),
    ("lab_right", "right", "Azimuth up"),
    ("lab_up", "up", "Elevation up"),
    ("lab_down", "down", "Elevation down"),
    ("lab_step", "f", "Steps of 1° or 5°"),
    ("lab_next", "tab n", "Select the next satellite"),
    ("lab_previous", "shift+tab N", "Select the one before"),
    ("lab_type", "t", "Type its direction"),
    ("lab_mirror", "m", "Mirror it"),
    ("lab_add", "a", "Add a satellite"),
    ("lab_remove", "x delete", "Remove it"),
)
_LAYOUT = actions(
    ("lab_raise", "+ =", "Raise the whole ring"),
    ("lab_lower", "-", "Lower the whole ring"),
    ("lab_pick", "l", "Pick a layout"),
    ("lab_next_layout", "]", "Next layout"),
    ("lab_previous_layout", "[", "Previous layout"),
    ("lab_from_sky", "s", "Start from the present sky"),
    ("lab_undo", "u ctrl+z", "Undo"),
    ("lab_redo", "y ctrl+y", "Redo"),
)
_GROUPS = {"Satellite": _SATELLITE, "Layout": _LAYOUT}
VIEW = View(("lab_view", "4", "Lab view"), "LabScreen", _GROUPS, shares="Program")
SHARED = {"Satellites": actions(("sky_to_lab", "L", "Take this sky into the Lab"), module="screen")}
WORDS = {"lab_view": "experiment layout ellipse"}
