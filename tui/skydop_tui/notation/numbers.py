"""Typed numbers, alone and in lists."""

import math
import re
from collections.abc import Container

from skydop_engine.errors import SkydopError
from skydop_tui.notation.text import quoted

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,2})?")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202c\u202d"  # They come along with copied text.
_LOOKALIKES = str.maketrans("−–º˚′’‘´″”“", "--°°''''\"\"\"", _INVISIBLE)


def plain_marks(text: str) -> str:
    """Undo what word processors and web pages do to minus, degree, minute and second signs."""
    return " ".join(text.translate(_LOOKALIKES).replace("''", '"').lower().split())


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(_bare(text)))


def parse_number(text: str, what: str) -> float:
    """A number with a decimal point or comma, and perhaps a degree sign."""
    if not is_number(text):
        problem = f"not {quoted(text)}" if text.strip() else "and is empty"
        raise SkydopError(f"{what} must be a number, {problem}")
    return float(_bare(text)) + 0.0  # Adding zero turns -0 into 0.


def parse_whole(text: str, what: str) -> int:
    value = parse_number(text, what)
    if not value.is_integer():
        raise SkydopError(f"{what} must be a whole number, not {quoted(text)}")
    return int(value)


def split_list(text: str) -> list[str]:
    """Split at commas, spaces or semicolons. With the last two, 1,5 is a decimal."""
    plain = plain_marks(text)
    if ";" in plain:
        return plain.split(";")
    return re.split(r" ?, | ,| ", plain) if " " in plain else plain.split(",")


def parse_numbers(text: str, counts: Container[int], form: str) -> list[float]:
    parts = split_list(text)
    if len(parts) not in counts or not all(map(is_number, parts)):
        raise SkydopError(f"cannot read {quoted(text)} as {form}")
    return [parse_number(part, form) for part in parts]


def parse_bandwidth(text: str) -> float:
    """Parse a link speed such as 9600 or 56k into bits a second."""
    match = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) ?([km]?)(?:bit/s|bit|bps)?", plain_marks(text))
    bit_s = float(match[1]) * {"": 1, "k": 1e3, "m": 1e6}[match[2]] if match else 0
    if bit_s < 300:
        raise SkydopError(f"--bandwidth is {quoted(text)}; give 300 bit/s or more, as 9600 or 56k")
    return bit_s


def format_dop(value: float | None) -> str:
    """A DOP in at most five characters, or a dash for None."""
    if value is None:
        return "–"
    if value >= 9999.5:
        return ">9999"
    return f"{value:.{2 if value < 99.995 else 1 if value < 999.95 else 0}f}"


def format_pdop(pdop: float) -> str:
    """A PDOP from a plan or a map, where one that is not finite stands for no fix."""
    return format_dop(pdop) if math.isfinite(pdop) else "no fix"


def format_percent(share: float, decimals: int = 0) -> str:
    """A share from 0 to 1 as a percentage, which reads 0 or 100 only if it is just that."""
    if share >= 1:
        return "100 %"
    percent = 100 * share
    last_digit = 10**-decimals
    if 0 < percent < last_digit / 2:
        return f"<{last_digit:.{decimals}f} %"
    return f"{min(percent, 100 - last_digit):.{decimals}f} %"


def format_azimuth(azimuth_deg: float) -> str:
    return f"{round(azimuth_deg) % 360}°"


def format_signed(value: float, decimals: int) -> str:
    """A number with its sign, unless it rounds to zero."""
    rounded = round(value, decimals)
    return f"{rounded:+.{decimals}f}" if rounded else f"{0:.{decimals}f}"


def format_sexagesimal(angle_deg: float) -> str:
    minutes, tenths = divmod(round(angle_deg * 36_000), 600)
    return f"{minutes // 60}°{minutes % 60:02}'{tenths / 10:04.1f}\""


def _bare(text: str) -> str:
    return plain_marks(text).removesuffix("°").removesuffix("deg").strip().replace(",", ".")
