"""Keys and clicks that reach the real program in one write, as they do over a lagging link."""

import random
import sys

import pytest

from driving import dashboard
from terminals import Terminal, needs_posix

pytestmark = needs_posix
ENTER, TAB, BACKSPACE, PALETTE, REPAINT = "\r", "\t", "\x7f", "\x10", "\x0c"
ESCAPE = "\x1b[27u"  # As kitty sends it. A bare one would join the next key, as alt does.
ARROWS = ["\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"]
WHEEL_UP, WHEEL_DOWN, DRAG = 64, 65, 32
# Keys that open a dialog or a view, here or there.
OPENERS = [*"lTofctzsw?m12345iRP", PALETTE]
# The dashboard, with no provider to download from, for inputs that may choose anything.
OFFLINE_AND_ENDLESS = """
from skydop_tui.__main__ import main
from skydop_tui.downloads import orbits, pvgis
from skydop_tui.features.mask.screen import MaskScreen
from skydop_tui.kit.screens.live import LiveScreen
orbits.ADDRESSES.update(dict.fromkeys(orbits.ADDRESSES, ""))
pvgis.ADDRESS = ""
LiveScreen.do_quit = MaskScreen.do_quit = lambda _: None
main()
"""


def mouse(button, x, y, end="M"):
    """xterm's SGR report of the mouse, which counts from 1. It ends in m for a release."""
    return f"\x1b[<{button};{x + 1};{y + 1}{end}"


def click(x, y):
    return mouse(0, x, y) + mouse(0, x, y, "m")


def click_on(terminal, text):
    """A click on the lowest place where a text shows."""
    terminal.until(text)
    lines = terminal.screen.display
    y = max(y for y, line in enumerate(lines) if text in line)
    return click(lines[y].index(text), y)


def send_and_wait(terminal, burst):
    """Send a burst, and wait for the repaint that shows that all of it has been handled."""
    start = len(terminal.output)
    terminal.send(burst + REPAINT)
    terminal.until(
        lambda: b"\x1b[2J" in terminal.output[start:] or terminal.process.poll() is not None
    )
    assert terminal.process.poll() is None, (burst, terminal.text)


@pytest.fixture
def terminal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # A page may get saved.
    program = [sys.executable, "-c", OFFLINE_AND_ENDLESS]
    with Terminal("--paused", program=program, TEXTUAL_DISABLE_KITTY_KEY="") as terminal:
        terminal.until("PDOP")
        yield terminal


@pytest.mark.parametrize("second", ["click", ENTER, ESCAPE])
def test_a_click_picks_its_row_whatever_comes_with_it(terminal, second):
    terminal.send("1l")
    on_pole = click_on(terminal, "90.00N 0.00E")
    terminal.send(on_pole + (on_pole if second == "click" else second) + "]")
    terminal.until(lambda: "T+01:00:00" in terminal.text and "North Pole" in terminal.text)


def test_a_double_click_in_the_palette_picks_nothing_in_the_picker_that_it_opens(terminal):
    terminal.send(PALETTE + "theme")
    on_theme = click_on(terminal, "Choose a theme")
    send_and_wait(terminal, on_theme + on_theme)
    terminal.until("sunlight")


def test_a_click_finds_a_picker_that_opened_in_the_same_burst(terminal):
    terminal.send("l")
    on_pole = click_on(terminal, "90.00N 0.00E")
    terminal.send(ESCAPE + "l" + on_pole + "]")
    terminal.until(lambda: "T+01:00:00" in terminal.text and "North Pole" in terminal.text)


def test_keys_work_after_a_click_that_closes_the_view(terminal):
    terminal.send("m")
    terminal.send(click_on(terminal, "enter apply") + "p")
    terminal.until("North Pole")
    terminal.send("]")
    terminal.until("T+01:00:00")


def test_clicks_along_the_strip_of_views_keep_their_order(terminal):
    clicks = [click_on(terminal, name) for name in ("2 Plan", "4 Lab", "1 Sky", "3 World")]
    send_and_wait(terminal, "".join(clicks))
    terminal.until("of the area")


async def test_a_dialog_closes_only_once():
    async with dashboard("--paused") as board:
        await board.press("m")
        editor = board.app.screen
        await board.press("c")
        dialog = board.app.screen
        dialog.action_cancel()
        dialog.action_cancel()
        await board.pilot.pause()
        assert board.app.screen is editor


def random_input(chance):
    x = chance.randrange(80)
    # Most clicks go to the rows of a picker's list, or to the top and bottom rows.
    y = chance.choice([0, 1, 23, 23, *range(4, 12), chance.randrange(24)])
    inputs = [
        click(x, y),
        click(x, y) * 2,
        mouse(0, x, y) + mouse(DRAG, x // 2, y + 1) + mouse(0, x // 2, y + 1, "m"),
        mouse(chance.choice([WHEEL_UP, WHEEL_DOWN]), x, y),
        chance.choice([ENTER, ESCAPE]),
        chance.choice([ENTER, ESCAPE, TAB, BACKSPACE, " ", *ARROWS]),
        chance.choice(OPENERS),
    ]
    return chance.choice(inputs)


@pytest.mark.parametrize("seed", range(3))
def test_no_burst_ends_or_freezes_the_dashboard(terminal, seed):
    chance = random.Random(seed)
    for opener in chance.sample(OPENERS, len(OPENERS)):
        send_and_wait(terminal, ESCAPE * 2 + "1" + opener)
        send_and_wait(terminal, "".join(random_input(chance) for _ in range(8)))
    terminal.process.terminate()
    assert terminal.end() == 0
