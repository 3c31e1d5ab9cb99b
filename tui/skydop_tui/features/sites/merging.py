"""Merging the flags of `site save` into a saved mask, in which an obstacle may be given again."""

from dataclasses import replace

from skydop_engine.masks.mask import Mask, Part
from skydop_engine.masks.obstacles import Layer, Obstacle
from skydop_tui.inputs.masks import MaskChanges, supersedes
from skydop_tui.notation.masks import name_of
from skydop_tui.notation.text import Remark, quoted

_BEARING_FIELDS = ("bearing_deg", "end_bearing_deg")
_IDENTIFYING_FIELDS = ("name", "origin", *_BEARING_FIELDS, "distance_m", "end_distance_m")


def merge_changes(saved: Mask, changes: MaskChanges) -> tuple[Mask, list[str]]:
    """A site's mask with changes, and any warnings. An obstacle replaces its saved version."""
    new_parts = []
    replaced: list[Part] = []
    warnings = []
    for new in changes.parts:
        old = _saved_version(new, saved, changes)
        if isinstance(old, Obstacle) and isinstance(new, Obstacle):
            replaced.append(old)
            new, compass_warnings = _with_compass_of(old, new)
            warnings += compass_warnings
        new_parts.append(new)

    kept = saved.with_parts([part for part in saved.parts if part not in replaced])
    merged = replace(changes, parts=tuple(new_parts)).applied_to(kept)
    return merged, warnings


def _saved_version(new: Part, saved: Mask, changes: MaskChanges) -> Part | None:
    """The saved part that a new one replaces, if any.

    A saved part that is itself among the changes is never replaced, since the user wants it too.
    """
    for old in saved.parts:
        if _is_same(new, old) and old not in changes.parts:
            return old
    return None


def _is_same(new: Part, old: Part) -> bool:
    """Whether two parts share a name, or else are both a round of readings or at the same spot."""
    if supersedes(new, old):
        return True
    if not isinstance(new, Obstacle) or type(new) is not type(old) or new.name:
        return False
    return all(getattr(new, key, None) == getattr(old, key, None) for key in _IDENTIFYING_FIELDS)


def _with_compass_of(old: Obstacle, new: Obstacle) -> tuple[Obstacle, list[str]]:
    """The new obstacle, and what to say if only the old one was given with --compass.

    Bearings that are typed again as they were stay magnetic, as the flag was likely forgotten.
    """
    if old.declination_deg is None or new.declination_deg is not None:
        return new, []

    name = quoted(name_of(new))
    if _bearings_deg(new) != _bearings_deg(old):
        return new, [f"{name} was magnetic, and without --compass is now true"]
    magnetic = replace(new, declination_deg=old.declination_deg)
    return magnetic, [Remark(f"{name} stays magnetic; --remove it to change that")]


def _bearings_deg(obstacle: Obstacle) -> list[float | None]:
    if isinstance(obstacle, Layer):
        return [point[0] for point in obstacle.points]
    return [getattr(obstacle, key, None) for key in _BEARING_FIELDS]
