"""The options that settle what a horizon file leaves in doubt, and how messages spell them."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from numbers import Integral
from typing import Literal

from skydop_engine.errors import SkydopError, require_between, require_numbers, require_type

type Option = Literal["azimuth_zero_deg", "clockwise", "columns", "units", "gap"]
"""An option that messages name, by its keyword in the library."""
type OptionValue = str | float | tuple[str, ...] | tuple[int, ...]

_FLAGS: dict[Option, str] = {
    "azimuth_zero_deg": "--azimuth-zero",
    "clockwise": "--azimuth-turn",
    "columns": "--mask-columns",
    "units": "--mask-units",
    "gap": "--mask-gap",
}
# What the library takes where a flag takes a word.
_WORDS_IN_PYTHON: dict[OptionValue, str] = {
    "north": "0 for north",
    "east": "90 for east",
    "south": "180 for south",
    "clockwise": "True",
    "anticlockwise": "False",
    "AZ,EL": "(AZ, EL)",
}


class Unit(StrEnum):
    """A unit of angle. A mil is NATO's, 6,400 to the circle, and per cent is a slope."""

    DEG = "deg"
    RAD = "rad"
    GON = "gon"
    MIL = "mil"
    PERCENT = "percent"
    ZENITH = "zenith"  # Degrees down from the zenith.


AZIMUTH_UNITS = (Unit.DEG, Unit.RAD, Unit.GON, Unit.MIL)


class Spelling(Enum):
    """How a message writes an option: as a flag of the commands, or a keyword of the library."""

    FLAGS = auto()
    KEYWORDS = auto()

    def option(self, option: Option) -> str:
        """An option's name, as in `--mask-columns` or `columns`."""
        return _FLAGS[option] if self is Spelling.FLAGS else option

    def literal(self, value: OptionValue) -> str:
        """A value alone, as in `1,2` or `(1, 2)`."""
        if self is Spelling.KEYWORDS:
            return _WORDS_IN_PYTHON.get(value, repr(value))
        if isinstance(value, tuple):
            return ",".join(map(str, value))
        return str(value)

    def setting(self, option: Option, value: OptionValue) -> str:
        """An option with its value, as in `--mask-columns 1,2` or `columns=(1, 2)`."""
        separator = " " if self is Spelling.FLAGS else "="
        return f"{self.option(option)}{separator}{self.literal(value)}"

    @property
    def columns_advice(self) -> str:
        """The clause that says how to choose the columns."""
        setting = self.setting("columns", "AZ,EL")
        return f"{setting} gives the numbers of the two columns, as in {self.literal((1, 2))}"

    @property
    def units_advice(self) -> str:
        """The clause that says how to give the units."""
        setting = self.setting("units", "AZ,EL")
        return f"{setting} gives the units, as in {self.literal(('deg', 'deg'))}"


@dataclass(frozen=True)
class HorizonOptions:
    """The options for reading a horizon file. One that is None is left to the file.

    They are the keywords of `read_horizon`, where `zero_deg` is called `azimuth_zero_deg`.
    """

    zero_deg: float | None = None
    clockwise: bool | None = None
    columns: tuple[int, ...] | None = None
    units: tuple[Unit, Unit] | None = None
    shape: Literal["steps", "lines"] | None = None
    gap: Literal["join", "open"] | None = None
    spelling: Spelling = Spelling.FLAGS


def options_from_keywords(
    azimuth_zero_deg: float | None,
    clockwise: bool | None,
    columns: Sequence[int] | None,
    units: Sequence[str] | None,
    shape: Literal["lines", "steps"] | None,
    gap: Literal["join", "open"] | None,
) -> HorizonOptions:
    """Check the keywords of `read_horizon`, and make options whose messages name them."""
    if azimuth_zero_deg is not None:
        require_numbers(azimuth_zero_deg=azimuth_zero_deg)
        azimuth_zero_deg = float(azimuth_zero_deg)
        require_between("azimuth_zero_deg", azimuth_zero_deg, -360, 360, " degrees")
    require_type("clockwise", clockwise, bool | None, "True or False")
    if shape is not None:
        _require_word("shape", shape, ("lines", "steps"))
    if gap is not None:
        _require_word("gap", gap, ("join", "open"))

    return HorizonOptions(
        zero_deg=azimuth_zero_deg,
        clockwise=clockwise,
        columns=None if columns is None else _checked_columns(columns),
        units=None if units is None else _checked_units(units),
        shape=shape,
        gap=gap,
        spelling=Spelling.KEYWORDS,
    )


def _require_word(name: str, word: object, choices: Sequence[str]) -> None:
    require_type(name, word, str, "a str")
    if word not in choices:
        listed = " or ".join(f"'{choice}'" for choice in choices)
        raise SkydopError(f"{name} must be {listed}, not {word!r:.40}")


def _checked_columns(columns: Sequence[int]) -> tuple[int, ...]:
    require_type("columns", columns, tuple | list, "a tuple, as in (2, 1)")
    for column in columns:
        require_type("each of columns", column, Integral, "a whole number")

    are_distinct = len(set(columns)) == len(columns)
    if len(columns) not in (2, 3) or not are_distinct or min(columns) < 1:
        raise SkydopError(
            "columns must be two different numbers from 1, as in (2, 1), or three for sectors"
        )
    return tuple(map(int, columns))


def _checked_units(units: Sequence[str]) -> tuple[Unit, Unit]:
    require_type("units", units, tuple | list, "a tuple, as in ('deg', 'rad')")
    if len(units) != 2:
        raise SkydopError("units must be those of azimuth and elevation, as in ('deg', 'rad')")

    azimuth_unit, elevation_unit = units
    _require_word("the first of units", azimuth_unit, AZIMUTH_UNITS)
    _require_word("the second of units", elevation_unit, tuple(Unit))
    return Unit(azimuth_unit), Unit(elevation_unit)
