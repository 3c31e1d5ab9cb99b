"""The options that settle what a horizon file leaves in doubt, and how messages spell them."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import Literal, TypeAlias

Option: TypeAlias = Literal["azimuth_zero_deg", "clockwise", "columns", "units", "gap"]
"""An option that messages name, by its keyword in the library."""
OptionValue: TypeAlias = str | float | tuple[str, ...] | tuple[int, ...]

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

    `zero_deg` is the true bearing of the file's azimuth 0. `columns` count from 1: azimuth and
    elevation, or a sector's two azimuths and its elevation. `units` are those of azimuth and
    elevation. `shape` says how points are joined, and `gap` what is drawn where there are none.
    """

    zero_deg: float | None = None
    clockwise: bool | None = None
    columns: tuple[int, ...] | None = None
    units: tuple[Unit, Unit] | None = None
    shape: Literal["steps", "lines"] | None = None
    gap: Literal["join", "open"] | None = None
    spelling: Spelling = Spelling.FLAGS
