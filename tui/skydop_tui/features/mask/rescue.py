"""Keeping unsaved mask edits from a run that was cut short, and offering them to the next."""

import os
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from skydop_engine.errors import SkydopError
from skydop_tui.features.mask.drafts import Drafts
from skydop_tui.kit.state.session import Session
from skydop_tui.notation.coordinates import format_coordinates
from skydop_tui.storage.files import files_in
from skydop_tui.storage.folders import settings_folder
from skydop_tui.storage.sites import Site, read_site, write_site

_FOLDER = "unsaved"


def keep_unsaved_mask(session: Session) -> None:
    """Write any unsaved mask to a file, on a crash, a signal or a dropped link."""
    mask = session.state(Drafts).in_editor
    place = session.place
    if mask is None:
        mask = session.scene.mask
        place = session.scenario.mask_place
    if mask == session.scenario.kept_mask:
        return

    # The name is unique, since several runs may be cut short at once.
    path = settings_folder() / _FOLDER / f"{int(time.time())}-{os.getpid()}.toml"
    with suppress(SkydopError):  # There is nobody left to tell.
        observer = replace(place.observer, geocentric=False)
        write_site(path, Site("", observer, mask))


def newest_unsaved() -> tuple[Site, Path] | None:
    """The last mask that was kept, as a site without a name, and its file."""
    paths = files_in(settings_folder() / _FOLDER, ".toml")
    if not paths:
        return None
    return read_site("", paths[-1]), paths[-1]


def offer_unsaved_mask(session: Session) -> None:
    """Say that a mask was kept, and leave the scene as it is."""
    try:
        newest = newest_unsaved()
    except SkydopError as error:
        session.notices.tell(str(error), problem=True)
        return
    if newest is None:
        return

    site, _ = newest
    where = format_coordinates(site.observer)
    key = session.keymap.way_to("restore_mask")
    session.notices.tell(
        f"An unsaved mask of {where} was kept. {key} restores or discards it.", problem=True
    )
