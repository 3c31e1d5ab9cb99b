"""Importing a horizon file into the mask editor, after showing how it is understood."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from skydop_engine.errors import SkydopError
from skydop_engine.masks.horizon_file import HorizonFile
from skydop_engine.masks.mask import Mask
from skydop_tui.features.mask.editor import MaskEditor
from skydop_tui.kit.screens.dialogs import Form, Picker, open_dialog, plain
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.kit.screens.paths import paths_from, unquoted
from skydop_tui.notation.masks import format_mask
from skydop_tui.notation.obstacles.horizons import describe_horizon_file, parse_reading
from skydop_tui.notation.text import counted
from skydop_tui.storage.masks import MaskFile

# The fields bear the names of the flags, so that a refusal points to one in both places.
_HINTS = {
    "--azimuth-zero": "north, south, east, west or degrees",
    "--azimuth-turn": "clockwise or anticlockwise",
    "--mask-columns": "AZ,EL or FROM,TO,EL, from 1",
    "--mask-units": "AZ,EL: deg rad gon mil percent zenith",
    "--mask-shape": "lines or steps",
    "--mask-gap": "join or open",
}


class ImportPreview(Form[Mask | HorizonFile]):
    """Shows how a file is understood, or why it is not, as the answers below are typed."""

    DEFAULT_CSS = """
    ImportPreview VerticalScroll { height: auto; margin-bottom: 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("pagedown", "page(1)", priority=True),
        Binding("pageup", "page(-1)", priority=True),
    ]

    def __init__(self, file: MaskFile) -> None:
        def interpret(typed: dict[str, str]) -> Mask | HorizonFile:
            return file.read(parse_reading(*(text.strip() for text in typed.values())))

        super().__init__(f"Import {file.path.name}", "", dict.fromkeys(_HINTS, ""), interpret)
        for name, field in self.fields.items():
            field.placeholder = _HINTS[name]
        self._facts = Static()
        self._pane = VerticalScroll(self._facts, can_focus=False)
        self._shown_for: dict[str, str] | None = None

    def compose_body(self) -> ComposeResult:
        yield self._pane
        yield from super().compose_body()

    def on_mount(self) -> None:
        self._show()

    def on_resize(self) -> None:
        # The fields stay in sight, with the frame and a blank line, and the rest scrolls.
        self._pane.styles.max_height = max(self.size.height - len(self.fields) - 3, 1)

    def on_input_changed(self) -> None:
        self._show()

    def action_page(self, pages: int) -> None:
        self._pane.scroll_relative(y=pages * self._pane.size.height, animate=False)

    def report(self, problem: str) -> None:
        self._show()

    def _show(self) -> None:
        if self.typed() == self._shown_for:
            return
        self._shown_for = self.typed()
        try:
            found = self.value()
        except SkydopError as error:
            facts, problems = ["Not understood yet."], [str(error)]
        else:
            if isinstance(found, Mask):
                facts, problems = [f"A site. Its mask replaces this one: {format_mask(found)}"], []
            else:
                facts, problems = describe_horizon_file(found), found.warnings
                if problems:  # On a small screen they are out of sight.
                    facts[0] += f"; {counted(len(problems), 'warning')} below"
        lines = [
            *map(plain, facts),
            *(plain(f"! {one}").stylize("bold") for one in problems),
        ]
        self._facts.update(Content("\n").join(lines))


async def ask_horizon_file(screen: LiveScreen, editor: MaskEditor) -> None:
    """Ask for a horizon or site file, show what it holds, and load it once that is accepted."""

    def load(found: Mask | HorizonFile) -> None:
        editor.load(found if isinstance(found, Mask) else found.horizon)

    async def preview(file: MaskFile) -> None:
        await open_dialog(screen, ImportPreview(file), load)

    explanation = "RTKLIB, N.I.N.A., Stellarium, PVGIS, or a table of azimuth and elevation."
    picker = Picker(
        "Horizon file", explanation, paths_from, lambda typed: MaskFile(unquoted(typed))
    )
    await open_dialog(screen, picker, preview)
