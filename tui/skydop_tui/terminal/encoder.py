"""The fewest bytes that turn one frame into the next."""

from typing import NamedTuple

from skydop_tui.drawing.grid import Grid
from skydop_tui.terminal.palette import Palette

_ATTRIBUTES = {"bold": "1", "dim": "2", "italic": "3", "underline": "4", "reverse": "7"}
_RESET = "\x1b[0m"


class _Pen(NamedTuple):
    """The parameters of an SGR sequence."""

    attributes: str = ""
    ink: str = "39"
    paper: str = "49"

    def change_to(self, other: "_Pen") -> str:
        if self == other:
            return ""
        start, codes = self, []
        if self.attributes != other.attributes:
            start, codes = _Pen(), ["0"] if self != _Pen() else []
        codes += [new for old, new in zip(start, other, strict=True) if old != new]
        return f"\x1b[{';'.join(codes)}m"


class Encoder:
    def __init__(self, palette: Palette) -> None:
        self._palette = palette
        self._pens: dict[str, _Pen] = {}

    def changes(self, old: Grid, new: Grid) -> str:
        """Sequences that repaint the cells that differ, on a screen that the grids fill."""
        output = []
        pen = _Pen()
        for y in range(new.height):
            characters, roles = new.characters[y], new.roles[y]
            old_characters, old_roles = old.characters[y], old.roles[y]
            if characters == old_characters and roles == old_roles:
                continue
            cursor = None
            for x, (character, role) in enumerate(zip(characters, roles, strict=True)):
                if (character == old_characters[x] and role == old_roles[x]) or not character:
                    continue
                if cursor is None:
                    output.append(f"\x1b[{y + 1};{x + 1}H")
                elif x > cursor:
                    output.append(f"\x1b[{x - cursor}C")
                wanted = self._pen(role)
                if character == " " and not (pen.attributes or wanted.attributes):
                    wanted = wanted._replace(ink=pen.ink)  # A space shows no ink.
                output += [pen.change_to(wanted), character]
                pen = wanted
                cursor = x + 1 + (x + 1 < new.width and not characters[x + 1])
        return "".join(output) + (_RESET if pen != _Pen() else "")

    def _pen(self, role: str) -> _Pen:
        if role not in self._pens:
            style = self._palette[role]
            self._pens[role] = _Pen(
                ";".join(code for name, code in _ATTRIBUTES.items() if getattr(style, name)),
                ";".join(style.color.get_ansi_codes()) if style.color else "39",
                ";".join(style.bgcolor.get_ansi_codes(False)) if style.bgcolor else "49",
            )
        return self._pens[role]
