"""What the app does to keys and clicks before and after Textual hands them on."""

import asyncio

from textual import events
from textual.app import App
from textual.screen import Screen
from textual.widgets import OptionList

_MOST_LOOP_TURNS = 50  # A message climbs one widget a turn, so only a stuck screen needs more.
# Textual's names for the keypad under kitty's keyboard protocol, and the main keys that they mean.
_KEYPAD = {
    "add": ("plus", "+"),
    "subtract": ("minus", "-"),
    "multiply": ("asterisk", "*"),
    "divide": ("slash", "/"),
    "equal": ("equals_sign", "="),
    "decimal": ("full_stop", "."),
    "separator": ("comma", ","),
}


def from_main_keys(event: events.Event) -> events.Event:
    """Turn a sign on the keypad into the same sign on the main keys, as other terminals do."""
    if not isinstance(event, events.Key) or event.key not in _KEYPAD:
        return event
    key, usual_character = _KEYPAD[event.key]
    return events.Key(key, event.character or usual_character)


async def settle[T](screen: Screen[T]) -> None:
    """Wait until a screen and its widgets have handled their messages, or it has closed.

    Each widget has its own queue. Of inputs that arrive together, as over a lagging link, a later
    one would otherwise overtake an earlier one.
    """
    for _ in range(_MOST_LOOP_TURNS):
        widgets = screen.walk_children(with_self=True)
        if not screen.is_active or not any(widget.message_queue_size for widget in widgets):
            return
        await asyncio.sleep(0)


class DoubleClickFilter:
    """Makes a double click on a list count as one click.

    The first click may close the dialog or fill the list anew. The second would then land on
    something that the user has not seen.
    """

    def __init__(self) -> None:
        self._press_on_list: events.MouseDown | None = None
        self._dropping = False

    def drops[T](self, event: events.Event, screen: Screen[T]) -> bool:
        """Whether an input is the press or the release of a repeated click. Give it every input."""
        if isinstance(event, events.Key):
            self._press_on_list = None
        elif isinstance(event, events.MouseDown):
            self._dropping = self._repeats(event)
            if not self._dropping:
                self._press_on_list = event if _is_on_list(event, screen) else None
        return self._dropping and isinstance(event, events.MouseDown | events.MouseUp)

    def _repeats(self, press: events.MouseDown) -> bool:
        first = self._press_on_list
        if first is None or press.screen_offset != first.screen_offset:
            return False
        return press.time - first.time <= App.CLICK_CHAIN_TIME_THRESHOLD


def _is_on_list[T](press: events.MouseDown, screen: Screen[T]) -> bool:
    under_pointer = screen.get_widgets_at(press.screen_x, press.screen_y)
    return any(isinstance(widget, OptionList) for widget, _ in under_pointer)
