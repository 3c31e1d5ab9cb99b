"""The flags that describe a scene, shared by the dashboard and the commands."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import UTC
from typing import Any, NamedTuple, TypeVar

import click

from skydop_engine.dop import Model
from skydop_engine.earth import Rotation
from skydop_engine.errors import SkydopError
from skydop_engine.mask import Mask
from skydop_engine.orbits.age import age_at
from skydop_engine.orbits.combining import combine
from skydop_engine.scene import Scene
from skydop_engine.timescales import DAY_S
from skydop_tui.notation.ages import age_warnings, format_dated, require_covered
from skydop_tui.notation.coordinates import format_observer
from skydop_tui.notation.masks import parse_curtain
from skydop_tui.notation.numbers import is_number, parse_number
from skydop_tui.notation.selections import parse_selection
from skydop_tui.notation.text import quoted
from skydop_tui.notation.times import Calendar, parse_zone
from skydop_tui.state.clock import wall_clock_s
from skydop_tui.state.places import Place, find_place, home
from skydop_tui.storage.files import exists
from skydop_tui.storage.folders import expanded
from skydop_tui.storage.orbits import load_orbits
from skydop_tui.storage.sites import read_site

Command = TypeVar("Command", bound=Callable[..., Any])


def options(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """Several options as one decorator, listed in the order given."""

    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


model_option = click.option(
    "--model",
    metavar="MODEL",
    type=click.Choice([model.value for model in Model], case_sensitive=False),
    help="The unknowns: paper (no clock), receiver (one) or multi-clock (one per system).",
)
site_options = options(
    click.option(
        "--at",
        metavar="NAME|LAT,LON[,HEIGHT_M]",
        help="A saved site, budapest, pole, equator, geocentre, geocentre-equator, or coordinates.",
    ),
    click.option(
        "--mask",
        "masks",
        metavar="DEG|FILE",
        multiple=True,
        help="The cut-off (default 15), or a site file to take the mask from. Repeatable.",
    ),
    click.option(
        "--curtain",
        "curtains",
        metavar="FROM,TO[,BOTTOM],TOP",
        multiple=True,
        help="Hide the sky clockwise between two azimuths, up to an elevation. Repeatable.",
    ),
)
scene_options = options(
    click.option(
        "--orbits",
        metavar="NAME|FILE",
        multiple=True,
        help="quasi-gps (the default), gnss or gps once fetched, an orbit file, a saved design, "
        "gps-24, galileo-24, glonass-24 or walker:55:24/6/1@20200. Repeatable.",
    ),
    site_options,
    click.option("--time", metavar="ISO|now|+5h", help="An offset counts from T+0, or from now."),
    click.option("--tz", metavar="ZONE", help="The zone of typed and shown times (default UTC)."),
    model_option,
    click.option("--no-rotation", is_flag=True, help="Stop the Earth, at T+0 or at --time."),
    click.option("--systems", metavar="G,E", multiple=True, help="Use only these systems."),
    click.option("--exclude", metavar="ID,ID", multiple=True, help="Leave these satellites out."),
    click.option("--only", metavar="ID,ID", multiple=True, help="Use only these satellites."),
)


class Opening(NamedTuple):
    """What the flags come to."""

    scene: Scene
    time_s: float
    calendar: Calendar
    place: Place
    warnings: list[str]

    @property
    def where(self) -> str:
        return f"{self.place.name or ''} {format_observer(self.scene.observer)}".strip()

    def source(self) -> dict[str, object]:
        """The orbits and their age, for JSON."""
        age = age_at(self.scene.orbits, self.time_s)
        return {
            "name": self.scene.orbits.name,
            "epoch": age and self.calendar.format_exact(round(age.epoch_s)),
            "age_days": age and age.age_s / DAY_S,
            "extrapolated": age is not None and age.extrapolated,
        }

    @property
    def dated(self) -> str:
        age = age_at(self.scene.orbits, self.time_s)
        return self.scene.orbits.name + (f" {format_dated(age)}" if age else "")

    def warnings_over(self, span_s: float = 0.0) -> list[str]:
        """With those of the worse end of a span. Raises if the orbits do not cover it."""
        orbits, ends_s = self.scene.orbits, (self.time_s, self.time_s + span_s)
        require_covered(orbits, *ends_s)
        ages = [age for end_s in ends_s if (age := age_at(orbits, end_s))]
        worst = max(
            ages, key=lambda age: abs(age.beyond_s or age.age_s * (not age.span_s)), default=None
        )
        return self.warnings + age_warnings(worst)


@dataclass(frozen=True)
class SceneFlags:
    orbits: Sequence[str] = ()
    at: str | None = None
    masks: Sequence[str] = ()
    curtains: Sequence[str] = ()
    time: str | None = None
    tz: str | None = None
    model: str | None = None
    no_rotation: bool = False
    systems: Sequence[str] = ()
    exclude: Sequence[str] = ()
    only: Sequence[str] = ()

    @classmethod
    def among(cls, flags: Mapping[str, Any]) -> "SceneFlags":
        return cls(
            **{field.name: flags[field.name] for field in fields(cls) if field.name in flags}
        )

    def resolve(self) -> Opening:
        sources, warnings = load_orbits(self.orbits)
        calendar = Calendar(sources[0].simulated, UTC if self.tz is None else parse_zone(self.tz))
        time_s = calendar.parse(
            "now" if self.time is None else self.time, math.floor(wall_clock_s())
        )
        orbits = combine(sources, time_s)
        place = home() if self.at is None else find_place(self.at)
        stopped_at_s = 0.0 if orbits.simulated else time_s
        scene = Scene(
            orbits,
            place.observer,
            Model(self.model or orbits.default_model),
            mask_from_flags(place.mask or Mask(), self.masks, self.curtains),
            parse_selection(orbits, self.systems, self.only, self.exclude),
            Rotation(stopped_at_s if self.no_rotation else None),
        )
        return Opening(scene, time_s, calendar, place, warnings)


def mask_from_flags(mask: Mask, masks: Sequence[str], curtains: Sequence[str]) -> Mask:
    """Files replace the mask, a number then sets its cut-off, and curtains are added."""
    from_files = [_mask_file(text) for text in masks if not is_number(text)]
    if from_files:
        horizons = {other.horizon for other in from_files} - {None}
        if len(horizons) > 1:
            raise SkydopError("only one of the --mask files may have a horizon profile")
        mask = Mask(
            max(other.cutoff_deg for other in from_files),
            tuple(curtain for other in from_files for curtain in other.curtains),
            next(iter(horizons), None),
        )
    for text in filter(is_number, masks):
        mask = replace(mask, cutoff_deg=parse_number(text, "--mask"))
    every = dict.fromkeys((*mask.curtains, *map(parse_curtain, curtains)))
    return replace(mask, curtains=tuple(every)) if curtains else mask


def _mask_file(text: str) -> Mask:
    path = expanded(text)
    if not text or not exists(path):
        raise SkydopError(f"--mask {quoted(text)} is neither a number of degrees nor a file")
    try:
        return read_site(path.stem, path).mask
    except SkydopError as error:
        raise SkydopError(f"--mask takes a site file, but {error}") from None
