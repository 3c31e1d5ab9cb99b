"""Encoding a frame as the fewest bytes that change what the terminal already shows."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.color import Color, ColorSystem
from rich.style import Style

from skydop_tui.terminal.palette import Palette

# The parameters of Select Graphic Rendition (SGR), from ECMA-48.
_RESET = "0"
_ATTRIBUTES = {"bold": "1", "dim": "2", "italic": "3", "underline": "4", "reverse": "7"}
_DEFAULT_FOREGROUND, _DEFAULT_BACKGROUND = "39", "49"
_BRIGHT_FOREGROUNDS = frozenset(str(code) for code in range(90, 98))  # These are aixterm's.

_INVISIBLE_ON_A_SPACE = ("", _ATTRIBUTES["bold"], _ATTRIBUTES["dim"])
_CLEAR_SCREEN = "\x1b[2J"

CellStyle = str | Style
"""A role of the theme or, in what Textual draws, a style."""


class _Pen(NamedTuple):
    """A cell's style, as the parameters of an SGR escape sequence."""

    attributes: str = ""
    foreground: str = _DEFAULT_FOREGROUND
    background: str = _DEFAULT_BACKGROUND

    def change_to(self, wanted: _Pen) -> str:
        """The escape sequence that turns this pen into another."""
        current = self
        codes = []
        # Attributes are turned off by a reset, which takes the colours with it.
        # The Linux console takes a bright colour for bold, which only a reset ends.
        dims = current.is_bright and not wanted.is_bright
        if dims or (current.attributes != wanted.attributes and current != _DEFAULT_PEN):
            codes.append(_RESET)
            current = _DEFAULT_PEN
        codes += [new for old, new in zip(current, wanted, strict=True) if old != new]
        return f"\x1b[{';'.join(codes)}m"

    @property
    def is_bright(self) -> bool:
        """Whether the foreground is one of the bright eight of the 16 colours."""
        return self.foreground in _BRIGHT_FOREGROUNDS

    @property
    def only_fills(self) -> bool:
        """Whether a space in this pen shows only its background, whatever its foreground."""
        return self.attributes in _INVISIBLE_ON_A_SPACE


_DEFAULT_PEN = _Pen()


class _Pens(dict[CellStyle, _Pen]):
    """A cache of the pen for each role or style."""

    def __init__(self, palette: Palette) -> None:
        self.palette = palette

    def __missing__(self, cell_style: CellStyle) -> _Pen:
        if isinstance(cell_style, str):
            style = self.palette[cell_style]
        else:
            style = self.palette.reduced(cell_style)
        attributes = [code for name, code in _ATTRIBUTES.items() if getattr(style, name)]
        pen = _Pen(
            ";".join(attributes),
            self._colour_codes(style.color, foreground=True),
            self._colour_codes(style.bgcolor, foreground=False),
        )
        self[cell_style] = pen
        return pen

    def _colour_codes(self, colour: Color | None, *, foreground: bool) -> str:
        if colour is None or self.palette.colourless:
            return _DEFAULT_FOREGROUND if foreground else _DEFAULT_BACKGROUND
        colour = colour.downgrade(self.palette.colours)

        # A colour of the xterm palette has a code of half the length.
        indexed = colour.downgrade(ColorSystem.EIGHT_BIT)
        if indexed.get_truecolor() == colour.get_truecolor():
            colour = indexed
        return ";".join(colour.get_ansi_codes(foreground=foreground))


class _SentRow(NamedTuple):
    """A row as it was last sent. `styles` is None if its pens must be worked out again."""

    characters: Sequence[str]
    styles: Sequence[CellStyle] | None
    pens: Sequence[_Pen]


class Encoder:
    """Encodes rows as differences from the cells that it sent before, tracking the current pen."""

    def __init__(self, palette: Palette, erases_in_colour: bool) -> None:
        self._pens = _Pens(palette)
        self._erases_in_colour = erases_in_colour
        self._rows: list[_SentRow] = []
        self._pen = _DEFAULT_PEN

    def use_palette(self, palette: Palette) -> None:
        """Change the colours. Every row then counts as changed."""
        self._pens = _Pens(palette)
        self._rows = [row._replace(styles=None) for row in self._rows]

    def forget(self) -> None:
        """Take the screen's content as unknown, so that the next frame is sent whole."""
        self._rows = []

    def begin(self, width: int, height: int) -> str:
        """Start a frame. This clears the screen if its content is unknown or its size is new."""
        if self._knows_screen(width, height):
            return ""

        if self._erases_in_colour:
            self._pen = _Pen(background=self._pens["text"].background)
        else:
            self._pen = _DEFAULT_PEN
        blank_row = _SentRow([" "] * width, None, [self._pen] * width)
        self._rows = [blank_row] * height
        return f"\x1b[{_RESET};{self._pen.background}m{_CLEAR_SCREEN}"

    def _knows_screen(self, width: int, height: int) -> bool:
        if len(self._rows) != height:
            return False
        return height == 0 or len(self._rows[0].pens) == width

    def differs(self, y: int, characters: Sequence[str], styles: Sequence[CellStyle]) -> bool:
        """Whether row `y` was last sent with other characters or styles."""
        sent = self._rows[y]
        return sent.characters != characters or sent.styles != styles

    def row(self, y: int, characters: Sequence[str], styles: Sequence[CellStyle]) -> str:
        """Encode the changes in row `y`. The two lists are kept, so must not be changed later.

        An empty string among the characters is the second cell of a wide one.
        """
        sent = self._rows[y]
        pens = list(map(self._pens.__getitem__, styles))
        self._rows[y] = _SentRow(characters, styles, pens)

        output = []
        pen = self._pen
        cursor_x = None  # The cursor is not in this row until something is written.
        cells = zip(characters, pens, sent.characters, sent.pens, strict=True)
        for x, (character, wanted_pen, old_character, old_pen) in enumerate(cells):
            if (character == old_character and wanted_pen == old_pen) or not character:
                continue

            # A blank cell shows only its background, so any pen with that background will do.
            if character == " " and wanted_pen.only_fills:
                was_blank = old_character == " " and old_pen.only_fills
                if was_blank and wanted_pen.background == old_pen.background:
                    continue
                if pen.only_fills:
                    wanted_pen = _Pen(pen.attributes, pen.foreground, wanted_pen.background)

            if cursor_x is None:
                output.append(f"\x1b[{y + 1};{x + 1}H")  # Cursor Position, which counts from 1.
            elif x > cursor_x:
                output.append(f"\x1b[{x - cursor_x}C")  # Cursor Right.
            if wanted_pen != pen:
                output.append(pen.change_to(wanted_pen))
                pen = wanted_pen
            output.append(character)

            is_wide = x + 1 < len(characters) and not characters[x + 1]
            cursor_x = x + 2 if is_wide else x + 1

        self._pen = pen
        return "".join(output)
