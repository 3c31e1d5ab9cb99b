"""What becomes of a saved obstacle that is given again."""

from dataclasses import replace

from skydop_engine.masks.mask import Mask, Part
from skydop_engine.masks.obstacles import Layer, Obstacle
from skydop_tui.inputs.masks import MaskChanges, supersedes
from skydop_tui.notation.masks import name_of
from skydop_tui.notation.text import Remark, quoted

_SPOT = "bearing_deg", "distance_m", "end_bearing_deg", "end_distance_m"


def mended(saved: Mask, changes: MaskChanges) -> tuple[Mask, list[str]]:
    """A site's mask with changes, where an obstacle replaces its earlier self; and any warnings.

    Bearings that are typed again as they were stay magnetic, even if --compass is forgotten.
    """
    parts, warnings, gone = [], list[str](), list[Part]()
    for new in changes.parts:
        earlier = (old for old in saved.parts if _is_same(new, old) and old not in changes.parts)
        old = next(earlier, None)
        if isinstance(old, Obstacle) and isinstance(new, Obstacle):
            gone.append(old)
            if old.declination_deg is not None and new.declination_deg is None:
                name = quoted(name_of(new))
                if _bearings_deg(new) == _bearings_deg(old):
                    new = replace(new, declination_deg=old.declination_deg)
                    warnings.append(Remark(f"{name} stays magnetic; --remove it to change that"))
                else:
                    warnings.append(f"{name} was magnetic, and without --compass is now true")
        parts.append(new)
    kept = saved.with_parts([old for old in saved.parts if old not in gone])
    return replace(changes, parts=tuple(parts)).applied_to(kept), warnings


def _is_same(new: Part, old: Part) -> bool:
    """Whether two parts share a name, or else are both a round of readings or at the same spot."""
    if supersedes(new, old):
        return True
    if not isinstance(new, Obstacle) or type(new) is not type(old) or new.name:
        return False
    keys = "name", "origin", *_SPOT
    return all(getattr(new, key, None) == getattr(old, key, None) for key in keys)


def _bearings_deg(obstacle: Obstacle) -> list[float | None]:
    if isinstance(obstacle, Layer):
        return [point[0] for point in obstacle.points]
    return [getattr(obstacle, key, None) for key in _SPOT[::2]]
