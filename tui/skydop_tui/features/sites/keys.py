"""The keys that choose and save places, in every view of the scene."""

from skydop_tui.keymap import actions

_PRESETS = actions(
    ("pole", "p", "Observe from the North Pole"),
    ("equator", "e", "Observe from the equator"),
    ("geocentre", "g", "Geocentre; again: other axes"),
    module="presets",
)
_SITES = actions(
    ("home", "h", "Observe from home"),
    ("place", "l", "Type a place or pick a site"),
    ("save_site", "s", "Save place and mask as a site"),
    ("set_home", "H", "Make this site home"),
    ("drop_obstacles", "D", "Drop all the obstacles"),
    module="dialogs",
)
SHARED = {"Place": _PRESETS + _SITES}


WORDS = {
    "place": "location position city coordinates where observer go",
    "geocentre": "geocenter centre center",
    "drop_obstacles": "clear remove curtains walls trees buildings",
    "save_site": "store keep",
}
