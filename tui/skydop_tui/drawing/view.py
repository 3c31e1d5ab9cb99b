"""What a frame is drawn from."""

from dataclasses import dataclass
from typing import NamedTuple

from skydop_engine.scene import Scene
from skydop_tui.drawing.outlook import Outlook
from skydop_tui.notation.keys import Keymap
from skydop_tui.notation.times import Calendar


class Notice(NamedTuple):
    text: str
    problem: bool = False


@dataclass(frozen=True)
class View:
    scene: Scene
    time_s: float
    calendar: Calendar
    place_name: str | None
    warp: float
    backwards: bool
    paused: bool
    selected: str | None
    trails: bool
    unsaved: bool
    notice: Notice | None
    keymap: Keymap
    cell_aspect: float
    charts_ready: bool
    downloading: str | None
    outlook: Outlook
