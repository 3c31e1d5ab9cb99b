"""The list of the mask editor's survey tools, which one key opens."""

from collections.abc import Sequence

from textual import events
from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import OptionList

from skydop_tui.features.mask.keys import SURVEY_TOOLS
from skydop_tui.keymap import Action, Keymap
from skydop_tui.kit.screens.dialogs import Dialog, Picker, open_dialog
from skydop_tui.kit.screens.live import LiveScreen


async def ask_survey_tool(screen: LiveScreen) -> None:
    """Offer the tools that can act now, and run the one that is picked."""
    unavailable = screen.unavailable()
    tools = [tool for tool in SURVEY_TOOLS if tool.id not in unavailable]
    await open_dialog(screen, SurveyList(tools, screen.session.keymap), screen.action_do)


class SurveyList(Dialog[str]):
    """Actions beside their own keys. Its value is the id of the one picked, or of a key pressed."""

    AUTO_FOCUS = "OptionList"
    keys_shown = Picker.keys_shown

    def __init__(self, tools: Sequence[Action], keymap: Keymap) -> None:
        super().__init__("Survey", "These keys work without this list.")
        self._tools = tools
        self._id_by_key = {key: tool.id for tool in tools for key in keymap.keys(tool.id)}

        shown_keys = [keymap.hint(tool.id) for tool in tools]
        key_width = max(map(len, shown_keys))
        lines = [
            Content.assemble((f" {key:{key_width}}  ", "bold"), tool.summary)
            for key, tool in zip(shown_keys, tools, strict=True)
        ]
        self._list = OptionList(*lines, compact=True)

    def compose_body(self) -> ComposeResult:
        yield self._list

    def value(self) -> str:
        return self._tools[self._list.highlighted or 0].id

    def on_option_list_option_selected(self) -> None:
        """Accept a tool that is clicked."""
        self.action_accept()

    def on_key(self, event: events.Key) -> None:
        # Textual has names for punctuation, where the keymap has the character itself.
        key = event.character if event.is_printable else event.key
        if key in self._id_by_key:
            event.stop()
            self.dismiss(self._id_by_key[key])
