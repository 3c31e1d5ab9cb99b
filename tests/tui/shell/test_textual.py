"""The dashboard as an ordinary Textual app, seen through a terminal emulator."""

import asyncio
import re
import shutil
import sys
from pathlib import Path

import aiohttp
import pyte
import pytest
import textual

from driving import free_port
from terminals import SKYDOP, Terminal, needs_posix

pytestmark = needs_posix
GOLDEN = (Path(__file__).parent / "golden/sky-80x24.txt").read_text(encoding="utf-8").rstrip("\n")
SCENE = ("--time", "+5h", "--paused", "--curtain", "100,150,40")
# The dashboard, with three keys that do what any Textual app might.
WITH_WIDGETS = """
from textual.widgets import Label
from skydop_tui.__main__ import main
from skydop_tui.features.sky.screen import SkyScreen
SkyScreen.do_trails = lambda self: self.mount(Label("a mounted label"))
SkyScreen.do_exclude = lambda self: self.query(Label).remove()
SkyScreen.do_include_all = lambda self: self.notify("a toast", timeout=1)
main()
"""


def test_a_label_and_a_toast_show_over_the_picture_and_go_again():
    with Terminal(*SCENE, program=[sys.executable, "-c", WITH_WIDGETS]) as terminal:
        terminal.until("PDOP")
        terminal.send("1")  # Any key clears the welcome.
        terminal.until(lambda: terminal.text == GOLDEN)
        terminal.send("k")
        terminal.until("a mounted label")
        terminal.read()
        sent = len(terminal.output)
        terminal.send("\x1b[C")
        terminal.until("T+05:01:00")
        terminal.read()
        assert "a mounted label" in terminal.text
        assert len(terminal.output) - sent < 80 * 24 / 2  # Only the cells that changed.
        terminal.send("\x1b[Dx")
        terminal.until(lambda: terminal.text == GOLDEN)
        terminal.send("X")
        terminal.until("a toast")
        terminal.until(lambda: terminal.text == GOLDEN)


@pytest.mark.parametrize(
    ("name", "falls_back"),
    [("_display", True), ("_batch_count", True), ("render_strips", True), ("StylesCache", False)],
)
def test_it_works_on_a_textual_that_has_renamed_a_private_name(tmp_path, name, falls_back):
    changed = shutil.copytree(Path(textual.__file__).parent, tmp_path / "textual")
    for path in changed.rglob("*.py"):
        text, count = re.subn(rf"\b{name}\b", f"{name}_renamed", path.read_text("utf-8"))
        if count:
            path.write_text(text, "utf-8")
    with Terminal(*SCENE, PYTHONPATH=str(tmp_path)) as terminal:
        terminal.send("?")
        terminal.until("This screen")
        terminal.send("q")
        terminal.until(lambda: terminal.text == GOLDEN)
        terminal.read(quiet_s=0.5)
        terminal.send("\x1b[C")
        # Textual's own painting sends every cell; the wire, only those that changed.
        assert (len(terminal.read(quiet_s=1)) > 80 * 24) == falls_back
        assert "T+05:01:00" in terminal.text
        terminal.send("q")
        assert terminal.end() == 0


async def test_textual_serve_shows_it_in_a_browser():
    port, screen = free_port(), pyte.Screen(80, 24)
    stream = pyte.ByteStream(screen)
    shown = f"{SKYDOP} {' '.join(SCENE)}"
    script = (
        f"from textual_serve.server import Server; Server({shown!r}, '127.0.0.1', {port}).serve()"
    )
    server = await asyncio.create_subprocess_exec(sys.executable, "-c", script)

    async def connect(session):
        while True:
            try:
                return await session.ws_connect(f"http://127.0.0.1:{port}/ws?width=80&height=24")
            except aiohttp.ClientConnectorError:
                await asyncio.sleep(0.1)

    async def until(line, wanted):
        while wanted not in "\n".join(row.rstrip() for row in screen.display):
            stream.feed(await line.receive_bytes())

    try:
        async with asyncio.timeout(60), aiohttp.ClientSession() as session:
            line = await connect(session)
            await until(line, "PDOP")
            await line.send_json(["stdin", "1"])
            await until(line, GOLDEN)
            await line.send_json(["stdin", "p"])
            await until(line, "North Pole")
            await line.close()
    finally:
        server.terminate()
        await server.wait()
