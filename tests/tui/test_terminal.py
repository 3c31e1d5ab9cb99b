"""The real program on a pseudo-terminal."""

import re
import signal
import sys
from pathlib import Path

import pytest

from driving import Terminal

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
LEAVES_ALTERNATE_SCREEN = b"\x1b[?1049l"


def test_a_run_from_start_to_quit():
    import termios

    golden = (Path(__file__).parent / "golden/sky-80x24.txt").read_text(encoding="utf-8")
    with Terminal("--curtain", "100,150,40") as terminal:
        terminal.until("T+00:01")
        terminal.send(" p0]]]]]h")
        terminal.until("T+05:00:00")
        terminal.read(quiet_s=1)
        assert terminal.text + "\n" == golden
        assert terminal.read(quiet_s=0.5) == b""

        terminal.send("\x1b[C")
        terminal.until("T+05:01:00")
        terminal.set_size(120, 40)
        terminal.process.send_signal(signal.SIGWINCH)
        terminal.until("PDOP  HDOP  VDOP")

        terminal.send("q")
        assert LEAVES_ALTERNATE_SCREEN in terminal.read(quiet_s=10)
        assert terminal.process.wait(10) == 0
        assert termios.tcgetattr(terminal.line)[3] & termios.ECHO


def test_keys_that_arrive_in_one_burst_keep_their_order():
    with Terminal("--paused") as terminal:
        terminal.until("PDOP")
        terminal.send("l0,9\x7f0\rt+5h\rdmc5\r\rsdock\r")
        terminal.until("Saved dock")
        for text in ("0.00N 0.00E", "T+05:00:00", "model receiver", "cut-off 5°"):
            assert text in terminal.text


def test_the_linux_console_gets_ascii_in_16_colours_and_may_send_any_bytes():
    with Terminal("--paused", TERM="linux") as terminal:
        terminal.until("PDOP")
        terminal.send(b"l47\xb0N 19\xb0E\r")
        terminal.until("47.00N 19.00E")
        terminal.send("?")
        terminal.until("Keys")
        assert terminal.output.isascii()
        assert b"38;" not in terminal.output


def test_no_color_sends_no_colour():
    with Terminal("--paused", "--theme", "night", NO_COLOR="1") as terminal:
        terminal.until("PDOP")
        terminal.send("]l")
        terminal.until("geocentre-equator")
        codes = {
            code
            for run in re.findall(rb"\x1b\[([0-9;]+)m", terminal.output)
            for code in run.split(b";")
        }
        assert codes <= {b"0", b"1", b"2", b"4", b"7", b"39", b"49"}


def test_it_leaves_when_the_line_drops():
    with Terminal("--warp", "3600") as terminal:
        terminal.until("PDOP")
        terminal.hang_up()
        assert terminal.process.wait(10) == 0


def test_sigterm_restores_the_terminal():
    with Terminal() as terminal:
        terminal.until("T+00:01")
        terminal.process.terminate()
        assert LEAVES_ALTERNATE_SCREEN in terminal.read(quiet_s=10)
