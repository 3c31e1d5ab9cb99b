"""From frames to bytes: what is sent, and how much of it at a time."""

import heapq
import math
import random
import re
from unittest.mock import Mock

import pyte
import pytest
from rich.color import ColorSystem

from skydop_engine import SkydopError
from skydop_engine.accuracy.dop import Dop
from skydop_tui.canvas.grid import Grid
from skydop_tui.canvas.symbols import headline
from skydop_tui.notation.numbers import parse_bandwidth
from skydop_tui.storage.themes import built_in_theme
from skydop_tui.terminal.encoder import Encoder
from skydop_tui.terminal.opening import Opening
from skydop_tui.terminal.pacer import QUERY, Pacer
from skydop_tui.terminal.palette import Palette
from skydop_tui.terminal.wire import Wire

PALETTE = Palette(built_in_theme("dark"), ColorSystem.TRUECOLOR)
ROLES = ["text", "gps", "mask", "selected", "bar", "warning+bold", "gps+faint"]


class Line:
    def __init__(self, bandwidth_bit_s=None, erases_in_colour=False):
        self.screen, self.sent = pyte.Screen(30, 8), []
        self.wire = Wire(Encoder(PALETTE, erases_in_colour), Pacer(bandwidth_bit_s, 0))
        self.wire.write = self.sent.append

    def show(self, grid):
        self.sent.clear()
        self.wire.show(grid.characters, grid.roles)
        self.wait_s = self.wire.flush()
        text = "".join(self.sent).replace(QUERY, "")
        pyte.Stream(self.screen).feed("\x1b[?7l" + text)
        return text

    def assert_shows(self, grid):
        for y, row in enumerate(grid.characters):
            for x, character in enumerate(row):
                cell, style = self.screen.buffer[y][x], PALETTE[grid.roles[y][x]]
                assert cell.data == character
                if character:
                    assert "#" + cell.bg == style.bgcolor.get_truecolor().hex
                    assert cell.reverse == bool(style.reverse)
                if character.strip():
                    assert "#" + cell.fg == style.color.get_truecolor().hex
                    assert cell.bold == bool(style.bold)


def scribbled(rng):
    grid = Grid(30, 8)
    for _ in range(30):
        text = "".join(rng.choices("ab  ⣿░屋", k=rng.randint(1, 9)))
        grid.write(rng.randrange(30), rng.randrange(8), text, rng.choice(ROLES))
    return grid


def test_the_terminal_shows_each_frame_exactly():
    rng, line = random.Random(1), Line()
    for _ in range(60):
        line.show(grid := scribbled(rng))
        line.assert_shows(grid)


def test_only_a_change_costs_bytes():
    line, frames = Line(), [Grid(30, 8) for _ in range(3)]
    for grid, clock in zip(frames, ("T+00:00:08", "T+00:00:08", "T+00:00:09"), strict=True):
        grid.write(5, 7, clock, "text")
    assert [line.show(grid) for grid in frames][1:] == ["", "\x1b[8;15H9"]


def test_frames_that_do_not_fit_are_dropped_and_the_last_arrives(monkeypatch):
    rng, line, now_s, count = random.Random(2), Line(9600), 0.0, 0
    monkeypatch.setattr("skydop_tui.terminal.wire.time.monotonic", lambda: now_s)
    while now_s < 20:
        count += len(line.show(grid := scribbled(rng)).encode())
        now_s += 0.1
    assert 0.6 < count * 8 / 20 / 9600 < 0.85
    while line.wait_s is not None:
        now_s += line.wait_s
        line.show(grid)
    assert now_s < 24
    line.assert_shows(grid)


@pytest.mark.parametrize(
    ("link_b_s", "delay_s"), [(300, 0.1), (1200, 0.3), (7000, 0.3), (1e6, 0.001), (1e6, 0.3)]
)
def test_answers_keep_a_link_busy_and_its_queue_short(link_b_s, delay_s):
    """A simulated minute in which 20 kB/s are on offer, 200 bytes at a time."""
    pacer, answers_s, free_at_s, count, waits_s = Pacer(None, 3), [], 0.0, 0, []
    pacer.listen(0)
    pacer.ask(0)
    answers_s.append(2 * delay_s)
    for now_s in (step / 100 for step in range(6000)):
        while answers_s and answers_s[0] <= now_s:
            pacer.answered(heapq.heappop(answers_s))
        size = 200 * (pacer.room(now_s) > 0)
        free_at_s = max(free_at_s, now_s) + size / link_b_s
        if pacer.spend(size, now_s, held_back=not size):
            heapq.heappush(answers_s, free_at_s + 2 * delay_s)
        count += size
        waits_s.append(free_at_s - now_s)
    assert count / 60 > 0.8 * min(link_b_s, 20_000)
    assert max(waits_s[1000:]) < 2.5


def test_a_lost_answer_does_not_freeze_the_screen():
    pacer = Pacer(None, 3)
    pacer.listen(0)
    pacer.ask(0)
    pacer.answered(0.1)
    assert pacer.spend(1000, 1, held_back=True) == QUERY
    assert pacer.room(5) == 0
    assert pacer.room(30) > 0


def full_grid():
    """120×40, at a little over 120 bytes a row."""
    grid = Grid(120, 40)
    grid.write_lines(0, 0, ["x" * 120] * 40)
    return grid


def rows_in(text):
    return [int(number) - 1 for number in re.findall(r"\x1b\[(\d+);\d+H", text)]


def rows_sent(wire, grid, room_bytes, styles=None):
    sent = []
    wire.write = sent.append
    wire.show(grid.characters, styles or grid.roles)
    wire.flush(room_bytes)
    return rows_in("".join(sent))


@pytest.mark.parametrize("pdop", [1.5, 4, 9, 50, None])
@pytest.mark.parametrize("y", [2, 29])
def test_the_clock_and_the_dop_lead_wherever_it_is(pdop, y):
    grid = full_grid()
    grid.write_spans(60, y, headline(pdop and Mock(Dop, pdop=pdop)))
    assert rows_sent(Line().wire, grid, 1) == [0, y]


def test_the_place_leads_once_it_has_changed_and_does_not_hold_up_the_first_frame():
    wire = Line().wire
    grid = full_grid()
    grid.write(1, 1, "Budapest", "bar+strong")
    assert rows_sent(wire, grid, 1) == [0]
    grid = grid.copy()
    grid.write(1, 1, "North Pole 90.00N 0.00E", "bar+strong")
    assert rows_sent(wire, grid, 1) == [1]


def test_a_notice_leads():
    grid = full_grid()
    grid.write(0, 38, "Saved", "accent+selected")
    assert rows_sent(Line().wire, grid, 1) == [0, 38]


def test_news_overtakes_the_rest_of_a_frame_and_a_moving_satellite_does_not():
    wire, grid = Line().wire, full_grid()
    assert rows_sent(wire, grid, 200) == [0, 1]
    grid = grid.copy()
    grid.write(0, 20, "G05")
    grid.write(0, 30, "a line that a key brought up")
    assert rows_sent(wire, grid, 200) == [30, 2]


def test_a_letter_typed_into_a_dialog_is_news():
    wire, grid, styles = Line().wire, full_grid(), [[PALETTE["text"]] * 120] * 40
    rows_sent(wire, grid, 200, styles)
    grid = grid.copy()
    grid.write(0, 20, "a")
    assert rows_sent(wire, grid, 1, styles) == [20]


def test_rows_that_always_change_leave_room_for_the_others():
    wire, sent = Line().wire, set()
    for count in range(200):
        grid, line = full_grid(), str(count % 10) * 120
        grid.write_lines(0, 0, [line] * 3)
        grid.write(0, 3, line, "good+bold")
        sent.update(rows_sent(wire, grid, 150))
    assert sent == set(range(40))


class Start:
    """A first frame on a simulated line and clock, up to when Textual starts to listen."""

    def __init__(self, monkeypatch, link_b_s, delay_s, typed_bytes=0, one_packet=False):
        for module in ("opening", "pacer", "wire"):
            monkeypatch.setattr(f"skydop_tui.terminal.{module}.time", self)
        self.now_s = self._free_at_s = 0.0
        self.text, self._replies_s = "", []
        self._link_b_s, self._delay_s, self._one_packet = link_b_s, delay_s, one_packet
        self.wire, grid = Wire(Encoder(PALETTE, True), Pacer(None, 3)), full_grid()
        self.wire.write = self._write
        opening = Opening(self.wire, True, lambda: typed_bytes + 6 * self._replies())
        self.wire.show(grid.characters, grid.roles)
        opening.send()
        self.wire.pacer.listen(0.0)

    def monotonic(self):
        return self.now_s

    def sleep(self, span_s):
        self.now_s += span_s

    def _write(self, text):
        self.text += text
        self._free_at_s = max(self._free_at_s, self.now_s) + len(text) / self._link_b_s
        self._replies_s += [self._free_at_s + 2 * self._delay_s] * text.count(QUERY)
        if self._one_packet:
            self._replies_s = self._replies_s[-1:] * len(self._replies_s)

    def _replies(self):
        return sum(at_s <= self.now_s for at_s in self._replies_s)


@pytest.mark.parametrize("delay_s", [0, 0.005, 0.05, 0.15])
def test_a_fast_link_gets_the_whole_first_frame_after_one_round_trip(monkeypatch, delay_s):
    start = Start(monkeypatch, 1e7, delay_s)
    assert rows_in(start.text) == list(range(40))
    assert start.now_s < 2 * delay_s + 0.006


@pytest.mark.parametrize("one_packet", [False, True])
@pytest.mark.parametrize("typed_bytes", [0, 40])
@pytest.mark.parametrize(("link_b_s", "delay_s"), [(1200, 0.3), (1200, 0), (300, 0.1)])
def test_a_slow_link_gets_half_a_second_of_the_first_frame(
    monkeypatch, link_b_s, delay_s, typed_bytes, one_packet
):
    assert 0 < len(Start(monkeypatch, link_b_s, delay_s, typed_bytes, one_packet).text) < 600


def test_a_mute_terminal_is_taken_for_a_slow_one_and_then_gets_whole_frames(monkeypatch):
    start = Start(monkeypatch, 1e7, math.inf)
    while start.now_s < 2.5:
        start.sleep(start.wire.flush())
    assert 2000 < len(start.text) < 1200 * start.now_s + 600
    start.sleep(1)
    queries = start.text.count(QUERY)
    assert start.wire.flush() is None
    assert sorted(rows_in(start.text)) == list(range(40))
    assert start.text.count(QUERY) == queries
    assert not start.wire.pacer.answers


def test_bandwidths_as_people_type_them():
    typed = ["9600", "9.6k", "56K", "1 Mbit/s", "2400bps"]
    assert [parse_bandwidth(text) for text in typed] == [9600, 9600, 56e3, 1e6, 2400]
    for text in ("", "fast", "-9600", "9,600", "12", "1kB/s", "nan"):
        with pytest.raises(SkydopError, match="--bandwidth"):
            parse_bandwidth(text)
