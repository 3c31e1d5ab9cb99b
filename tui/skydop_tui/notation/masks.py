"""Masks and their parts in words."""

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Curtain, Horizon, Mask, Part
from skydop_engine.masks.obstacles import USUAL_ANTENNA_M, Facade, Layer, Origin, Tree, Wall
from skydop_engine.sky.scene import Scene
from skydop_tui.notation.text import counted, quoted

_LONGEST_NAME = 60


def checked_name(typed: str) -> str:
    """An obstacle's name, tidied. It may be empty."""
    name = " ".join(typed.split())
    if len(name) > _LONGEST_NAME or not name.replace("\N{ZERO WIDTH JOINER}", "").isprintable():
        raise SkydopError(
            f"an obstacle's name must be at most {_LONGEST_NAME} printable characters, "
            f"and {quoted(name)} is not"
        )
    return name


def kind_of(part: Part) -> str:
    if isinstance(part, Layer):
        return part.origin.value
    return "wall" if isinstance(part, Facade) else type(part).__name__.lower()


def name_of(part: Part) -> str:
    """The name that a part was given, or else one made from where it stands."""
    if not isinstance(part, Horizon) and part.name:
        return part.name
    match part:
        case Curtain():
            return f"curtain {part.from_azimuth_deg:g}–{part.to_azimuth_deg:g}°"
        case Facade():
            return f"wall {part.bearing_deg:g}–{part.end_bearing_deg:g}°"
        case Wall() | Tree():
            return f"{kind_of(part)} {part.bearing_deg:g}° {_metres(part.distance_m)}"
    return kind_of(part)


def describe(part: Part, named: bool = True) -> str:
    """A part's name and all that was measured of it."""
    if isinstance(part, Horizon):
        return f"horizon of {counted(len(part.points_deg), 'point')}"
    if isinstance(part, Curtain):
        return f"{part.name}: " * bool(part.name) + f"curtain {format_curtain(part)}"
    text = kind_of(part)
    if isinstance(part, Layer):
        bearings = len({point[0] for point in part.points})
        text += f" from {part.source}" if part.source else f" at {counted(bearings, 'bearing')}"
    elif isinstance(part, Wall | Facade | Tree):
        text += f" {part.bearing_deg:g}° {_metres(part.distance_m)}"
        if isinstance(part, Facade):
            text += f" to {part.end_bearing_deg:g}° {_metres(part.end_distance_m)}"
        text += f", {_metres(part.height_m)} high"
        if isinstance(part, Tree):
            text += f", {_metres(part.width_m)} wide"
    if part.declination_deg is not None:
        text += f", magnetic ({format_declination(part.declination_deg)})"
    return text if not named or part.name in ("", kind_of(part)) else f"{part.name}: {text}"


def format_readings(part: Part) -> str:
    """A round of readings as --readings would take it; empty for any other part."""
    if not isinstance(part, Layer) or part.origin is not Origin.READINGS:
        return ""
    return ", ".join("/".join(f"{round(value, 1):g}" for value in one) for one in part.points)


def _metres(length_m: float) -> str:
    return f"{round(length_m, 2):.10g} m"


def format_declination(east_deg: float) -> str:
    return f"{abs(east_deg):.1f}° {'W' if east_deg < 0 else 'E'}"


def format_curtain(curtain: Curtain) -> str:
    azimuths = f"az {curtain.from_azimuth_deg:g}–{curtain.to_azimuth_deg:g}°"
    return f"{azimuths} el {curtain.bottom_deg:g}–{curtain.top_deg:g}°"


def format_unknown(horizon: Horizon) -> str:
    return ", ".join(f"{start:g}–{end:g}°" for start, end in horizon.unknown_deg)


def format_mask(mask: Mask) -> str:
    kinds, parts = [kind_of(part) for part in mask.parts], [f"cut-off {mask.cutoff_deg:g}°"]
    for kind in dict.fromkeys(kinds):
        parts.append(kind if kind in ("horizon", *Origin) else counted(kinds.count(kind), kind))
    antenna = f", antenna {_metres(mask.antenna_m)}" * (mask.antenna_m != USUAL_ANTENNA_M)
    return " + ".join(parts) + antenna


def format_scene_mask(scene: Scene) -> str:
    return "no mask" if scene.whole_sphere else format_mask(scene.mask)
