"""`View`, by which a feature's `keys` module declares a screen of the dashboard."""

from typing import NamedTuple

from skydop_tui.keymap import Groups


class View(NamedTuple):
    """A screen, the action that opens it, and its keys.

    `screen` names a class in the feature's `screen` module, which is imported on first use.
    `groups` are the view's own actions. `shares` lists the shared actions that work in it too, by
    heading or by id; one whose key the view has taken is left out.
    An `overlay` opens on top of the view in use, and returns to it when it closes.
    """

    opener: tuple[str, str, str]
    screen: str
    groups: Groups
    shares: str = "Time Place Satellites Program"
    listed_under: str = "Program"
    overlay: bool = False
