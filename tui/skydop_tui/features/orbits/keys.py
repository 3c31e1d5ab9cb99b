"""The keys that choose orbits and satellites, in every view of the scene."""

from skydop_tui.keymap import actions

_CHOOSING = actions(
    ("orbits", "o", "Choose orbits"),
    ("systems", "f", "Filter systems and satellites"),
    module="dialogs",
)
_DESIGNING = actions(("design", "c", "Design a constellation"), module="designer")
SHARED = {"Satellites": _CHOOSING + _DESIGNING}


WORDS = {
    "orbits": "almanac ephemeris tle rinex sp3 download fetch file open real",
    "systems": "gps galileo glonass beidou sbas only exclude turn off on disable",
    "design": "walker planes inclination",
}
