"""The rules that make a site's mask from its saved one and the user's changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import reduce

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import finished
from skydop_engine.masks.mask import Curtain, Horizon, Mask, Part
from skydop_engine.masks.obstacles import Layer, Obstacle, Origin
from skydop_tui.notation.numbers import is_number, parse_number
from skydop_tui.notation.text import folded


def is_computed(part: Part) -> bool:
    """Whether a part is a skyline of terrain or buildings, and so true of one position only."""
    return isinstance(part, Layer) and part.origin is not Origin.READINGS


def supersedes(new: Part, old: Part) -> bool:
    """Whether a part takes the place of another: one of its name, or a skyline of its kind."""
    if isinstance(new, Horizon) or isinstance(old, Horizon):
        return type(new) is type(old)
    if isinstance(new, Layer) and isinstance(old, Layer) and is_computed(new):
        return new.origin is old.origin
    return bool(new.name) and folded(new.name) == folded(old.name)


@dataclass(frozen=True)
class MaskChanges:
    """What the user has laid over a place's own mask, by flags or by unsaved edits.

    A cut-off or an antenna replaces the place's. Parts are added to its own, in place of any that
    they supersede. With `from_scratch` nothing of the place's mask is kept.
    """

    cutoff_deg: float | None = None
    parts: tuple[Part, ...] = ()
    antenna_m: float | None = None
    from_scratch: bool = False

    def applied_to(self, saved: Mask | None) -> Mask:
        """Apply the changes to a place's saved mask, or to the default mask if it has none."""
        mask = Mask() if saved is None or self.from_scratch else saved
        kept = [
            old
            for old in mask.parts
            if old in self.parts or not any(supersedes(new, old) for new in self.parts)
        ]
        added = [new for new in dict.fromkeys(self.parts) if new not in kept]
        return Mask(
            mask.cutoff_deg if self.cutoff_deg is None else self.cutoff_deg,
            antenna_m=mask.antenna_m if self.antenna_m is None else self.antenna_m,
        ).with_parts(kept + added)

    def with_edit(self, before: Mask, after: Mask) -> "MaskChanges":
        """These changes, plus the difference between the masks `before` and `after` an edit."""
        return MaskChanges(
            self.cutoff_deg if after.cutoff_deg == before.cutoff_deg else after.cutoff_deg,
            tuple(part for part in after.parts if part in self.parts or part not in before.parts),
            self.antenna_m if after.antenna_m == before.antenna_m else after.antenna_m,
            self.from_scratch,
        )

    def for_another_place(self) -> "MaskChanges":
        return replace(self, parts=tuple(part for part in self.parts if not is_computed(part)))


def compass_at(observer: Observer, when: datetime) -> tuple[float, list[str]]:
    """The declination of a place in degrees east, and what to tell the user of it."""
    from skydop_engine.geodesy.magnetism import declination_at
    from skydop_tui.notation.obstacles.measurements import compass_messages

    declination = declination_at(observer, when.year + (when.timetuple().tm_yday - 1) / 366)
    return declination.east_deg, compass_messages(declination)


@dataclass(frozen=True)
class MaskRequest:
    """The mask flags, as they were typed."""

    masks: Sequence[str] = ()
    curtains: Sequence[str] = ()
    walls: Sequence[str] = ()
    trees: Sequence[str] = ()
    readings: str | None = None
    antenna: str | None = None
    compass: bool = False
    terrain: Sequence[str] = ()
    buildings: str | None = None
    building_height: str | None = None
    azimuth_zero: str | None = None
    azimuth_turn: str | None = None
    mask_columns: str | None = None
    mask_units: str | None = None
    mask_shape: str | None = None
    mask_gap: str | None = None

    def mask_changes(
        self, observer: Observer, saved: Mask | None, when: datetime
    ) -> tuple[MaskChanges, list[str]]:
        """The changes asked for at one place, and the warnings that they gave.

        `saved` is the place's own mask, and `when` dates the compass.
        """
        paths = [text for text in self.masks if not is_number(text)]
        changes, warnings = self._from_files(paths) if paths else (MaskChanges(), [])
        for text in filter(is_number, self.masks):
            changes = replace(changes, cutoff_deg=Mask(parse_number(text, "--mask")).cutoff_deg)
        if self.antenna is not None:
            from skydop_tui.notation.obstacles.measurements import parse_antenna_m

            changes = replace(changes, antenna_m=parse_antenna_m(self.antenna))
        antenna_m = changes.applied_to(saved).antenna_m
        measured, of_compass = self._measured(observer, antenna_m, when)
        layers, of_layers = self._surroundings(observer, antenna_m)
        parts = (*changes.parts, *measured, *layers)
        return replace(changes, parts=parts), warnings + of_compass + of_layers

    def _measured(
        self, observer: Observer, antenna_m: float, when: datetime
    ) -> tuple[list[Part], list[str]]:
        """The curtains, walls, trees and readings. With --compass their bearings are magnetic."""
        if (
            not (self.curtains or self.walls or self.trees or self.compass)
            and self.readings is None
        ):
            return [], []
        from skydop_tui.notation.obstacles import measurements

        curtains: list[Curtain] = [*map(measurements.parse_curtain, self.curtains)]
        obstacles: list[Obstacle] = [
            *map(measurements.parse_wall, self.walls),
            *map(measurements.parse_tree, self.trees),
        ]
        messages: list[str] = []
        if self.readings is not None:
            from skydop_tui.notation.obstacles.readings import gap_warning, parse_round

            points = parse_round(self.readings)
            obstacles.append(Layer(Origin.READINGS, points, antenna_m))
            messages += filter(None, [gap_warning(points)])
        if not self.compass:
            return [*curtains, *obstacles], messages
        east_deg, of_compass = compass_at(observer, when)
        messages += of_compass
        if not all(map(is_number, self.masks)):
            turn = f"--azimuth-zero {east_deg:g}"
            messages.append(
                f"--compass does not turn a horizon file; for a magnetic one add {turn}"
            )
        elif not (curtains or obstacles):
            messages.append("--compass turns only the bearings that are given with it")
        parts: list[Part] = [curtain.turned(east_deg) for curtain in curtains]
        return parts + [replace(one, declination_deg=east_deg) for one in obstacles], messages

    def _surroundings(self, observer: Observer, antenna_m: float) -> tuple[list[Layer], list[str]]:
        """The skylines of the terrain and the buildings."""
        if self.building_height is not None and self.buildings is None:
            raise SkydopError("--building-height needs --buildings")
        if not self.terrain and self.buildings is None:
            return [], []
        from skydop_tui.inputs.surroundings import buildings_layer, terrain_layer
        from skydop_tui.notation.obstacles.measurements import parse_length_m

        if observer.geocentric:
            raise SkydopError("the geocentre has no terrain and no buildings")
        jobs = [terrain_layer(self.terrain, observer, antenna_m)] if self.terrain else []
        if self.buildings is not None:
            typed = self.building_height
            height_m = None if typed is None else parse_length_m(typed, "--building-height")
            jobs.insert(0, buildings_layer(self.buildings, observer, antenna_m, height_m))
        found = [finished(job) for job in jobs]
        return [one.layer for one in found], [note for one in found for note in one.notes]

    def _from_files(self, paths: Sequence[str]) -> tuple[MaskChanges, list[str]]:
        """Read the files. A site replaces the mask, a horizon its profile; the highest wins."""
        from skydop_engine.masks.skyline import higher
        from skydop_tui.notation.obstacles.horizons import parse_reading
        from skydop_tui.storage.masks import MaskFile

        reading = parse_reading(
            self.azimuth_zero,
            self.azimuth_turn,
            self.mask_columns,
            self.mask_units,
            self.mask_shape,
            self.mask_gap,
        )
        files = [MaskFile(path).read(reading) for path in paths]
        sites = [file for file in files if isinstance(file, Mask)]
        horizons = [line for file in files if (line := file.horizon) is not None]
        parts = [one for site in sites for one in site.parts if not isinstance(one, Horizon)]
        changes = MaskChanges(
            max((site.cutoff_deg for site in sites), default=None),
            (*parts, reduce(higher, horizons)) if horizons else tuple(parts),
            min((site.antenna_m for site in sites), default=None),
            from_scratch=bool(sites),
        )
        profiles = [file for file in files if not isinstance(file, Mask)]
        return changes, [warning for file in profiles for warning in file.warnings]
