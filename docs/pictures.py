"""Take every picture of the manual afresh, from the real program in a real xterm.

python docs/pictures.py

It needs the dev extra, and Debian's xvfb, xauth, xterm, imagemagick and fonts-dejavu-core.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent / "tests"))
from receiver_logs import ALMANAC, simulated  # noqa: E402
from terminals import SKYDOP, Terminal  # noqa: E402

UP, DOWN, RIGHT = "\x1b[A", "\x1b[B", "\x1b[C"
SMALL, LARGE = (80, 24), (120, 38)
SITES = (
    "P1 --at 47.48,19.05 --wall 180,10,20",
    "P2 --at 47.49,19.05 --tree 90,12,15,6",
    "P3 --at 47.49,19.07 --wall 90,10,12 --wall 270,12,12",
)
# The size, the flags and the keys of each picture.
PICTURES = {
    "dashboard": (
        LARGE,
        "--orbits sample.alm --time 2024-04-13T15:00Z --mask 10 --curtain 200,260,35",
        DOWN * 2,
    ),
    "mask-editor": (SMALL, "--time +5h", f"m{UP}a{RIGHT * 2}"),
    "lab": (SMALL, "", "4+"),
    "plan": (SMALL, "--orbits gps-24 --mask 10 --curtain 100,170,45", f"2{RIGHT * 5}"),
    "compare": (SMALL, "--orbits sample.alm --time 2024-04-13T08:00Z", f"5\r{RIGHT}"),
    "world": (SMALL, "--orbits gps-24 --mask 5 --exclude A2,E3,F2", "3a"),
    "receiver": (LARGE, "--receiver simulated.nmea --orbits sample.alm --curtain 20,60,30", "]"),
}


def drawn(size: tuple[int, int], flags: str, keys: str) -> bytes:
    settings = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "NO_COLOR": ""}
    with Terminal("--paused", *flags.split(), size=size, **settings) as terminal:
        terminal.until("PDOP")
        terminal.send("1")  # Any key clears the welcome.
        for key in re.findall(r"\x1b\[.|.", keys):
            terminal.read(quiet_s=1)
            terminal.send(key)
        terminal.read(quiet_s=2)
        # Nobody would read the answers to its questions.
        return re.sub(rb"\x1b\[(6n|\?[0-9]+\$p|\?1004h)", b"", terminal.output)


def photograph(output: bytes, size: tuple[int, int], picture: Path) -> None:
    Path("output").write_bytes(output)
    xterm = ["xterm", "-fa", "DejaVu Sans Mono", "-fs", "11", "-bg", "black", "-geometry"]
    shell = ["sh", "-c", 'cat output; sleep 1; import -window $WINDOWID -strip "$0"', str(picture)]
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1600x1200x24"]
    subprocess.run([*screen, *xterm, "{}x{}".format(*size), "-e", *shell], check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.update(SKYDOP_HOME=folder, LC_ALL="C.UTF-8")
        Path("sample.alm").write_text(ALMANAC)
        Path("simulated.nmea").write_text("".join(simulated(4000, 2)))
        for site in SITES:
            subprocess.run([SKYDOP, "site", "save", *site.split()], check=True)
        for name, (size, flags, keys) in PICTURES.items():
            photograph(drawn(size, flags, keys), size, DOCS / f"{name}.png")
