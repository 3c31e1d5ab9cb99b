"""Keeping unsaved mask edits from a run that was cut short, and offering them to the next."""

import os
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Mask
from skydop_tui.kit.state.session import Session
from skydop_tui.notation.coordinates import format_coordinates
from skydop_tui.storage.files import files_in
from skydop_tui.storage.folders import settings_folder
from skydop_tui.storage.sites import Site, read_site, write_site

_FOLDER = "unsaved"


@dataclass
class Drafts:
    """Masks that are not in force: the one being edited, and the last one cancelled.

    With `magnetic`, the bearings typed into them are a compass's.
    """

    in_editor: Mask | None = None
    cancelled: Mask | None = None
    magnetic: bool = False


def keep_unsaved_mask(session: Session) -> None:
    """Write any unsaved mask to a file, on a crash, a signal or a dropped link."""
    draft = session.state(Drafts).in_editor
    mask, place = (
        (draft, session.place) if draft else (session.scene.mask, session.scenario.mask_place)
    )
    if mask != session.scenario.kept_mask:
        # The name is unique, since several runs may be cut short at once.
        path = settings_folder() / _FOLDER / f"{int(time.time())}-{os.getpid()}.toml"
        with suppress(SkydopError):  # There is nobody left to tell.
            write_site(path, Site("", replace(place.observer, geocentric=False), mask))


def newest_unsaved() -> tuple[Site, Path] | None:
    paths = files_in(settings_folder() / _FOLDER, ".toml")
    return (read_site("", paths[-1]), paths[-1]) if paths else None


def offer_unsaved_mask(session: Session) -> None:
    """Say that a mask was kept, and leave the scene as it is."""
    try:
        if newest := newest_unsaved():
            where, key = (
                format_coordinates(newest[0].observer),
                session.keymap.way_to("restore_mask"),
            )
            session.notices.tell(
                f"An unsaved mask of {where} was kept. {key} restores or discards it.", True
            )
    except SkydopError as error:
        session.notices.tell(str(error), problem=True)
