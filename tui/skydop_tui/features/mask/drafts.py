"""What the mask editor remembers from one opening to the next."""

from dataclasses import dataclass

from skydop_engine.masks.mask import Mask
from skydop_tui.kit.state.session import Session


@dataclass
class Drafts:
    """What the mask editor keeps in the session: masks that are not in force, and one choice."""

    in_editor: Mask | None = None
    cancelled: Mask | None = None
    """The draft of the last edit that was cancelled."""
    magnetic: bool = False
    """Whether typed bearings are a compass's."""


def use_compass_bearings(session: Session) -> None:
    """Let the editor take typed bearings as magnetic, as --compass does for the flags."""
    session.state(Drafts).magnetic = True
