"""Take every picture of the manual afresh, from the real program in a real xterm.

python docs/pictures.py

It needs the dev extra, and Debian's xvfb, xauth, xterm, imagemagick, fonts-dejavu-core, chromium
and poppler-utils. Names after the command take only those pictures.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent / "tests"))
from browsers import chromium  # noqa: E402
from driving import command  # noqa: E402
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
    "mask-editor": (SMALL, "--orbits gps-24 --wall barn=180,12,14 --tree oak=70,12,15,8", "mA++++"),
    "lab": (SMALL, "", "4+"),
    "plan": (SMALL, "--orbits gps-24 --mask 10 --wall barn=135,25,20", f"2{RIGHT * 5}"),
    "compare": (SMALL, "--orbits sample.alm --time 2024-04-13T08:00Z", f"5\r{RIGHT}"),
    "world": (SMALL, "--orbits gps-24 --mask 5 --exclude A2,E3,F2", "3a"),
    "receiver": (LARGE, "--receiver simulated.nmea --orbits sample.alm --curtain 20,60,30", "]"),
    "strengths": (SMALL, "--receiver day.nmea --orbits sample.alm --time 2024-04-13T23:00Z", "a"),
}
PAGE_SITES = {
    "Church": "--at 47.4809,19.0565,130 --wall nave=200,22,16 --tree oak=70,14,13,8",
    "Yard": "--at 47.4952,19.0711,118 --wall barn=250,14,12,330,9 --tree 120,12,11,6",
}
PAGE = "--orbits sample.alm --time 2024-04-14 --tz site --daily 08:00-17:00 --max-pdop 4 "
PAGE += "--min-minutes 60 --systems G"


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


def print_page(picture: Path) -> None:
    """The first two sheets of a comparison's page, side by side."""
    for name, flags in PAGE_SITES.items():
        command("site", "save", name, "--mask", "10", *flags.split())
    command(
        "compare", *(f"--at={name}" for name in PAGE_SITES), *PAGE.split(), "--output", "page.html"
    )
    with chromium("chromium") as browser:
        browser.open(Path("page.html").absolute())
        Path("page.pdf").write_bytes(browser.pdf("A4"))
    subprocess.run(["pdftoppm", "-png", "-r", "80", "-l", "2", "page.pdf", "sheet"], check=True)
    sheets = ["sheet-1.png", "sheet-2.png", "-bordercolor", "gray70", "-border", "2", "+append"]
    subprocess.run(["convert", *sheets, "-strip", str(picture)], check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.update(SKYDOP_HOME=folder, LC_ALL="C.UTF-8")
        Path("sample.alm").write_text(ALMANAC)
        Path("simulated.nmea").write_text("".join(simulated(4000, 2)))
        Path("day.nmea").write_text("".join(simulated(12 * 3600, 60)))
        for site in SITES:
            subprocess.run([SKYDOP, "site", "save", *site.split()], check=True)
        for name, (size, flags, keys) in PICTURES.items():
            if name in (sys.argv[1:] or PICTURES):
                photograph(drawn(size, flags, keys), size, DOCS / f"{name}.png")
        if "page" in (sys.argv[1:] or ["page"]):
            print_page(DOCS / "page.png")
