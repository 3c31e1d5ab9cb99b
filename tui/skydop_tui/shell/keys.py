"""The shared keys that belong to no feature: the clock, the model and the program itself."""

from skydop_tui.keymap import actions

_TIME = (
    *actions(
        ("pause", "space", "Pause or run"),
        ("faster", "+ =", "Warp faster"),
        ("slower", "-", "Warp slower"),
        ("reverse", "b", "Run backwards or forwards"),
        ("minute_back", "left", "Step back a minute"),
        ("minute_on", "right", "Step on a minute"),
        ("hour_back", "[", "Step back an hour"),
        ("hour_on", "]", "Step on an hour"),
        module="actions",
    ),
    *actions(("go_to_time", "t", "Go to a time"), module="dialogs"),
    *actions(
        ("reset_time", "0", "Back to T+0 or now"),
        ("rotation", "r", "Earth rotation on or off"),
        module="actions",
    ),
    *actions(("zone", "z", "Set the time zone"), module="dialogs"),
)
_PROGRAM = (
    *actions(
        ("theme", "T", "Choose a theme"),
        ("remember", "R", "Start like this next time"),
        module="dialogs",
    ),
    *actions(("mouse", "M", "Mouse on or off"), module="actions"),
    *actions(("palette", "ctrl+p", "Command palette"), module="palette"),
    *actions(("help", "? f1", "Help"), module="help"),
    *actions(("quit", "q ctrl+c", "Quit"), module="dialogs"),
)
_MODEL = actions(("model", "d", "Next DOP model"), module="actions")
SHARED = {"Time": _TIME, "Satellites": _MODEL, "Program": _PROGRAM}


WORDS = {
    "pause": "stop play freeze",
    "faster": "speed",
    "slower": "speed",
    "go_to_time": "date jump tomorrow",
    "zone": "timezone tz utc local clock",
    "model": "clock receiver paper",
    "theme": "colours colors dark light sunlight night",
    "remember": "default settings zone orbits systems forget",
    "help": "keys explain meaning dop pdop what",
    "quit": "exit leave close",
}
