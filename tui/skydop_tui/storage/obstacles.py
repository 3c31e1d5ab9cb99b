"""A mask as it stands in a site's file."""

from dataclasses import fields
from typing import Any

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

_FIRST_KEYS = ("cutoff_deg", "curtains", "horizon", "unknown")
_HORIZON_KEYS = ["azimuth_deg", "elevation_deg"]
_UNKNOWN_KEYS = ["from_azimuth_deg", "to_azimuth_deg"]


def needs_version_2(mask: Mask) -> bool:
    named = any(curtain.name for curtain in mask.curtains)
    return named or bool(mask.obstacles) or mask.antenna_m != USUAL_ANTENNA_M or mask.cutoff_deg < 0


def mask_table(mask: Mask) -> Table:
    """A mask's table, without the keys that it has no use for."""
    horizon = mask.horizon
    lists = {
        "curtains": [_name_of(curtain) | curtain.angles_deg for curtain in mask.curtains],
        "obstacles": [_table(one) for one in mask.obstacles if not isinstance(one, Layer)],
        "horizon": horizon and _tables(_HORIZON_KEYS, horizon.points_deg),
        "unknown": horizon and _tables(_UNKNOWN_KEYS, horizon.unknown_deg),
        "layers": [_table(one) for one in mask.obstacles if isinstance(one, Layer)],
    }
    antenna = {"antenna_m": mask.antenna_m} if needs_version_2(mask) else {}
    return {"cutoff_deg": mask.cutoff_deg, **antenna, **{k: v for k, v in lists.items() if v}}


def _name_of(part: Curtain | Obstacle) -> Table:
    return {"name": part.name} if part.name else {}


def _measures(kind: type[Any]) -> list[str]:
    """The fields of a kind of part, but for its name and declination."""
    return [field.name for field in fields(kind) if not field.kw_only]


def _table(obstacle: Obstacle) -> Table:
    table: Table = {"kind": kind_of(obstacle), **_name_of(obstacle)}
    if obstacle.declination_deg is not None:
        table["declination_deg"] = obstacle.declination_deg
    if isinstance(obstacle, Layer):
        table |= {"source": obstacle.source} if obstacle.source else {}
        return table | {"antenna_m": obstacle.antenna_m, "points": obstacle.points}
    return table | {key: getattr(obstacle, key) for key in _measures(type(obstacle))}


def _tables(keys: list[str], rows: tuple[tuple[float, float], ...]) -> list[Table]:
    return [dict(zip(keys, row, strict=True)) for row in rows]


def interpret_mask(written: object) -> Mask:
    table = check_keys(written, (*_FIRST_KEYS, "antenna_m", "obstacles", "layers"), "mask")
    points, unknown = (
        tuple(_numbers(row, keys, where, ()) for where, row in _entries(table, name))
        for name, keys in (("horizon", _HORIZON_KEYS), ("unknown", _UNKNOWN_KEYS))
    )
    curtains = (
        Curtain(*_numbers(row, _measures(Curtain), where, ("name",)), name=_name(row, where))
        for where, row in _entries(table, "curtains")
    )
    return Mask(
        as_number(table.get("cutoff_deg", Mask().cutoff_deg), "cutoff_deg"),
        tuple(curtains),
        Horizon(points, unknown) if points else None,
        (
            *(_obstacle(row, where) for where, row in _entries(table, "obstacles")),
            *(_layer(row, where) for where, row in _entries(table, "layers")),
        ),
        as_number(table.get("antenna_m", USUAL_ANTENNA_M), "antenna_m"),
    )


def _entries(table: Table, name: str) -> list[tuple[str, Table]]:
    """The tables of a list, each after the words that say where it is."""
    rows = enumerate(as_list(table.get(name, []), name), 1)
    entries = [(f"entry {number} of {name}", row) for number, row in rows]
    for where, row in entries:
        if not isinstance(row, dict):
            raise SkydopError(f"{where} must be a table")
    return entries


def _numbers(row: Table, keys: list[str], where: str, others: tuple[str, ...]) -> Any:  # noqa: ANN401
    check_keys(row, (*keys, *others), where)
    return tuple(as_number(row.get(key), f"{key} in {where}") for key in keys)


def _name(row: Table, where: str) -> str:
    return checked_name(as_text(row.get("name", ""), f"name in {where}"))


def _kind(row: Table, kinds: list[str], where: str) -> str:
    if "kind" not in row:
        raise SkydopError(f"kind in {where} is missing")
    return choice(as_text(row["kind"], f"kind in {where}"), kinds, f"kind, in {where}, called")


def _labels(row: Table, where: str) -> Table:
    """The name and the declination, as keywords of an obstacle."""
    east_deg = row.get("declination_deg")
    east_deg = None if east_deg is None else as_number(east_deg, f"declination_deg in {where}")
    return {"name": _name(row, where), "declination_deg": east_deg}


def _obstacle(row: Table, where: str) -> Obstacle:
    wall = Facade if row.keys() & {"end_bearing_deg", "end_distance_m"} else Wall
    kind: type[Obstacle] = Tree if _kind(row, ["wall", "tree"], where) == "tree" else wall
    measures = _numbers(row, _measures(kind), where, ("kind", "name", "declination_deg"))
    return kind(*measures, **_labels(row, where))


def _layer(row: Table, where: str) -> Layer:
    others = "kind", "name", "declination_deg", "source", "points"
    (antenna_m,) = _numbers(row, ["antenna_m"], where, others)
    name = f"points in {where}"
    points = tuple(
        tuple(
            as_number(value, f"each of the {name}") for value in as_list(point, f"each of {name}")
        )
        for point in as_list(row.get("points"), name)
    )
    origin = Origin(_kind(row, list(Origin), where))
    source = as_text(row.get("source", ""), f"source in {where}")
    return Layer(origin, points, antenna_m, source, **_labels(row, where))
