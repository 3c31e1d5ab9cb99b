"""The actions that go to the paper's observers."""

from skydop_tui.inputs.places import PRESETS
from skydop_tui.kit.screens.live import LiveScreen


def do_pole(screen: LiveScreen) -> None:
    screen.session.move_to(PRESETS["pole"])


def do_equator(screen: LiveScreen) -> None:
    screen.session.move_to(PRESETS["equator"])


def do_geocentre(screen: LiveScreen) -> None:
    """Go to the geocentre with the pole's axes or, from there, with the equator's."""
    is_there = screen.session.place == PRESETS["geocentre"]
    preset = "geocentre-equator" if is_there else "geocentre"
    screen.session.move_to(PRESETS[preset])
