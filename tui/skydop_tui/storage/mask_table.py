"""A mask as the table `mask` of a site's file, and back."""

from dataclasses import fields

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Curtain, Horizon, Mask
from skydop_engine.masks.obstacles import (
    USUAL_ANTENNA_M,
    Facade,
    Layer,
    Obstacle,
    Origin,
    Tree,
    Wall,
)
from skydop_tui.notation.masks import checked_name, kind_of
from skydop_tui.notation.text import choice
from skydop_tui.storage.documents import Table, as_list, as_number, as_text, check_keys

_MASK_KEYS = ("cutoff_deg", "curtains", "horizon", "unknown", "antenna_m", "obstacles", "layers")
_HORIZON_KEYS = ("azimuth_deg", "elevation_deg")
_UNKNOWN_KEYS = ("from_azimuth_deg", "to_azimuth_deg")
_OBSTACLE_KEYS = ("kind", "name", "declination_deg")  # Beside the measurements of each kind.

type _Pairs = tuple[tuple[float, float], ...]


def needs_version_2(mask: Mask) -> bool:
    """Whether a mask has anything that version 1 of a site's file cannot hold."""
    return (
        any(curtain.name for curtain in mask.curtains)
        or bool(mask.obstacles)
        or mask.antenna_m != USUAL_ANTENNA_M
        or mask.cutoff_deg < 0
    )


def mask_table(mask: Mask) -> Table:
    """A mask's table, without the keys that it has no use for."""
    table: Table = {"cutoff_deg": mask.cutoff_deg}
    if needs_version_2(mask):
        table["antenna_m"] = mask.antenna_m
    if mask.curtains:
        table["curtains"] = [_curtain_table(curtain) for curtain in mask.curtains]

    measured = [obstacle for obstacle in mask.obstacles if not isinstance(obstacle, Layer)]
    if measured:
        table["obstacles"] = [_obstacle_table(obstacle) for obstacle in measured]

    if mask.horizon is not None:
        table["horizon"] = _pair_tables(_HORIZON_KEYS, mask.horizon.points_deg)
        if mask.horizon.unknown_deg:
            table["unknown"] = _pair_tables(_UNKNOWN_KEYS, mask.horizon.unknown_deg)

    layers = [obstacle for obstacle in mask.obstacles if isinstance(obstacle, Layer)]
    if layers:
        table["layers"] = [_obstacle_table(layer) for layer in layers]
    return table


def _curtain_table(curtain: Curtain) -> Table:
    if curtain.name:
        return {"name": curtain.name, **curtain.angles_deg}
    return curtain.angles_deg


def _obstacle_table(obstacle: Obstacle) -> Table:
    table: Table = {"kind": kind_of(obstacle)}
    if obstacle.name:
        table["name"] = obstacle.name
    if obstacle.declination_deg is not None:
        table["declination_deg"] = obstacle.declination_deg

    if isinstance(obstacle, Layer):
        if obstacle.source:
            table["source"] = obstacle.source
        table["antenna_m"] = obstacle.antenna_m
        table["points"] = obstacle.points
    else:
        for key in measurement_keys(type(obstacle)):
            table[key] = getattr(obstacle, key)
    return table


def _pair_tables(keys: tuple[str, str], pairs: _Pairs) -> list[Table]:
    return [dict(zip(keys, pair, strict=True)) for pair in pairs]


def measurement_keys(kind: type[Curtain | Obstacle]) -> list[str]:
    """The fields of a curtain, a wall or a tree in order, but for its name and declination."""
    return [field.name for field in fields(kind) if not field.kw_only]


def interpret_mask(written: object) -> Mask:
    """The mask that a table holds. Errors say in which entry the fault is."""
    table = check_keys(written, _MASK_KEYS, "mask")
    points_deg = _read_pairs(table, "horizon", _HORIZON_KEYS)
    unknown_deg = _read_pairs(table, "unknown", _UNKNOWN_KEYS)
    cutoff_deg = as_number(table.get("cutoff_deg", Mask().cutoff_deg), "cutoff_deg")
    curtains = [_read_curtain(entry, where) for entry, where in _entries(table, "curtains")]
    horizon = Horizon(points_deg, unknown_deg) if points_deg else None
    measured = [_read_obstacle(entry, where) for entry, where in _entries(table, "obstacles")]
    layers = [_read_layer(entry, where) for entry, where in _entries(table, "layers")]
    antenna_m = as_number(table.get("antenna_m", USUAL_ANTENNA_M), "antenna_m")
    return Mask(cutoff_deg, tuple(curtains), horizon, (*measured, *layers), antenna_m)


def _entries(table: Table, key: str) -> list[tuple[Table, str]]:
    """The tables of a list, each with the words by which a message says where it is."""
    entries = []
    for number, entry in enumerate(as_list(table.get(key, []), key), 1):
        where = f"entry {number} of {key}"
        if not isinstance(entry, dict):
            raise SkydopError(f"{where} must be a table")
        entries.append((entry, where))
    return entries


def _read_pairs(table: Table, key: str, pair_keys: tuple[str, str]) -> _Pairs:
    pairs = []
    for entry, where in _entries(table, key):
        check_keys(entry, pair_keys, where)
        first, second = [_read_number(entry, pair_key, where) for pair_key in pair_keys]
        pairs.append((first, second))
    return tuple(pairs)


def _read_curtain(entry: Table, where: str) -> Curtain:
    keys = measurement_keys(Curtain)
    check_keys(entry, (*keys, "name"), where)
    angles_deg = [_read_number(entry, key, where) for key in keys]
    return Curtain(*angles_deg, name=_read_name(entry, where))


def _read_obstacle(entry: Table, where: str) -> Obstacle:
    kind: type[Wall | Facade | Tree]
    if _read_kind(entry, ["wall", "tree"], where) == "tree":
        kind = Tree
    elif "end_bearing_deg" in entry or "end_distance_m" in entry:
        kind = Facade
    else:
        kind = Wall

    keys = measurement_keys(kind)
    check_keys(entry, (*keys, *_OBSTACLE_KEYS), where)
    measurements = [_read_number(entry, key, where) for key in keys]
    declination_deg = _read_declination_deg(entry, where)
    return kind(*measurements, name=_read_name(entry, where), declination_deg=declination_deg)


def _read_layer(entry: Table, where: str) -> Layer:
    check_keys(entry, ("antenna_m", *_OBSTACLE_KEYS, "source", "points"), where)
    return Layer(
        antenna_m=_read_number(entry, "antenna_m", where),
        points=_read_points(entry, where),
        origin=Origin(_read_kind(entry, list(Origin), where)),
        source=as_text(entry.get("source", ""), f"source in {where}"),
        declination_deg=_read_declination_deg(entry, where),
        name=_read_name(entry, where),
    )


def _read_points(entry: Table, where: str) -> tuple[tuple[float, ...], ...]:
    what = f"points in {where}"
    points = []
    for written in as_list(entry.get("points"), what):
        values = as_list(written, f"each of {what}")
        points.append(tuple(as_number(value, f"each of the {what}") for value in values))
    return tuple(points)


def _read_number(entry: Table, key: str, where: str) -> float:
    return as_number(entry.get(key), f"{key} in {where}")


def _read_name(entry: Table, where: str) -> str:
    return checked_name(as_text(entry.get("name", ""), f"name in {where}"))


def _read_kind(entry: Table, kinds: list[str], where: str) -> str:
    if "kind" not in entry:
        raise SkydopError(f"kind in {where} is missing")
    written = as_text(entry["kind"], f"kind in {where}")
    return choice(written, kinds, f"kind, in {where}, called")


def _read_declination_deg(entry: Table, where: str) -> float | None:
    if "declination_deg" not in entry:
        return None
    return _read_number(entry, "declination_deg", where)
