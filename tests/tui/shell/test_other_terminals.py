"""The real program on terminals other than xterm."""

import os
import re
import subprocess
import tempfile

import pytest

from samples import program
from terminals import SKYDOP, Terminal, needs_posix

pytestmark = needs_posix
MODE_QUERY = re.compile(rb"\x1b\[\?\d+\$p")


def start_fully(terminal):
    """Wait until Textual has set the terminal up, and acted on a key."""
    terminal.send("p")
    terminal.until("North Pole")


@pytest.mark.parametrize("ending", ["quit", "signal during the start"])
def test_without_an_alternate_screen_the_prompt_gets_a_blank_one(ending):
    # pyte has no alternate screen either. An exit during the start waits for no reply to a query,
    # and a late one would be echoed.
    with Terminal("--paused", mute=ending != "quit", TERM="linux") as terminal:
        if ending == "quit":
            start_fully(terminal)
            terminal.send("q")
        else:
            terminal.until("Budapest")
            terminal.process.terminate()
        assert terminal.end() == 0
        assert terminal.text.strip() == ""
        assert (terminal.screen.cursor.x, terminal.screen.cursor.y) == (0, 0)
        assert terminal.screen.buffer[12][40].bg == "default"


def test_the_linux_console_gets_no_bright_background_and_no_lasting_brightness():
    """To the console, 90 to 97 also mean bold, which lasts until a reset."""
    with Terminal("--paused", "--theme", "light", TERM="linux") as terminal:
        start_fully(terminal)
        terminal.send("l")
        terminal.until("esc cancel")
    left_bright = False
    for parameters in re.findall(rb"\x1b\[([\d;]+)m", terminal.output):
        for code in map(int, parameters.split(b";")):
            assert code < 100
            assert not (left_bright and 30 <= code <= 37)
            if code == 0 or code >= 90:
                left_bright = code >= 90


def test_the_keypad_works_under_kittys_keyboard_protocol():
    plus, minus, point = "\x1b[57413;129;43u", "\x1b[57412;129;45u", "\x1b[57409;129;46u"
    with Terminal("--paused", "--warp", "60", TEXTUAL_DISABLE_KITTY_KEY="") as terminal:
        start_fully(terminal)
        terminal.send(plus)
        terminal.until(lambda: "60×" not in terminal.text)
        terminal.send(minus)
        terminal.until("60×")
        terminal.send(f"l{minus}1{point}5,2\r")
        terminal.until("1.50S 2.00E")


@pytest.mark.parametrize("serial_line", [False, True])
def test_only_a_terminal_of_unknown_size_is_asked_about_modes(serial_line):
    """Apple's terminal prints the query's last letter, and over SSH nothing tells it apart."""
    unsized = ["sh", "-c", 'stty rows 0 cols 0 && exec "$0" "$@"'] if serial_line else []
    with Terminal("--paused", program=[*unsized, SKYDOP]) as terminal:
        terminal.until(lambda: b"\x1b[?2004h" in terminal.output)  # It follows any queries.
        assert bool(MODE_QUERY.search(terminal.output)) == serial_line


@pytest.fixture
def gnu_screen(monkeypatch):
    """The command line of a GNU screen that is the test's own."""
    words = [program("screen"), "-c", os.devnull, "-U", "-S", "test"]
    with tempfile.TemporaryDirectory() as folder:  # A socket's path must be short.
        monkeypatch.setenv("SCREENDIR", folder)
        yield words
        subprocess.run([*words, "-X", "quit"], capture_output=True, check=False)


def test_inside_gnu_screen(gnu_screen):
    script = f"TERM=screen-256color {SKYDOP} --paused --theme light; printf 'prompt> '; read line"
    with Terminal("sh", "-c", script, program=gnu_screen, COLORTERM="truecolor") as terminal:
        start_fully(terminal)
        terminal.read()
        assert "eeeeee" in {cell.bg for cell in terminal.screen.buffer[12].values()}
        terminal.send("q")
        terminal.until(lambda: terminal.text.rstrip() == "prompt>")
