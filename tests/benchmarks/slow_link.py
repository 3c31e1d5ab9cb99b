"""How soon a 120×40 dashboard shows and answers, at 9,600 bit/s with 300 ms each way.

python tests/benchmarks/slow_link.py [OTHER]            the start, in six minutes
python tests/benchmarks/slow_link.py --pause [OTHER]    a pause after a minute at 3600×, in five

OTHER is the `skydop` program of another release, which is measured in turn with this one.
A mute terminal answers no questions, so skydop sends it all that it draws.
"""

import argparse
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parent.parent))
from ssh_link import WITHOUT_SSH, Relay, Server
from terminals import SKYDOP

SIZE = (120, 40)
SLOW, FAST = (9600, 0.3), (1e8, 0.05)
# The line, the words before the program, and whether the terminal is mute.
STARTS = {
    "SSH": (SLOW, "", False),
    "no SSH_* set": (SLOW, WITHOUT_SSH, False),
    "fast, 50 ms": (FAST, "", False),
    "local": (None, WITHOUT_SSH, False),
    "local, mute": (None, WITHOUT_SSH, True),
}
PAUSES = {
    "paced by answers": ("", False),
    "--bandwidth 9600": ("--bandwidth 9600", True),
    "baseline": ("", True),
}
RUN_S = 60


@contextmanager
def running(server, line, command, mute):
    """A terminal at which `command` has just been entered, and its relay."""
    home = server.folder / "home"
    with Relay(server.port) as relay, server.login(home, relay.port, SIZE, mute) as far:
        far.send(command)
        far.read(quiet_s=0.1)
        if line:
            relay.slow_down(*line)
        far.send("\r")
        yield far, relay


def row(far, y):
    """One row's text, as pyte takes too long over the whole screen's."""
    return "".join(far.screen.buffer[y][x].data for x in range(SIZE[0]))


def start(server, program, line, prefix, mute, key):
    """Seconds from enter to the clock, the DOP and the whole frame, or from a key to its answer."""
    with running(server, line, f"{prefix} {program}", mute) as (far, _):
        began_s, shown_s = time.monotonic(), {}
        signs = {"clock": lambda: "T+" in row(far, 0), "DOP": lambda: b"PDOP" in far.output}
        if key:
            far.until(signs["clock"])
            began_s, signs = time.monotonic(), {"key": lambda: "Pole" in row(far, 0) + row(far, 1)}
            far.send("p")
        else:  # Every row of this screen has something on it.
            signs["whole"] = lambda: all(row(far, y).strip() for y in range(SIZE[1]))
        for name, sign in signs.items():
            far.until(sign)
            shown_s[name] = time.monotonic() - began_s
        return shown_s


def starts(server, programs, repeats):
    print("Seconds: the median (least to most). The key is pressed when the clock shows.")
    for name, case in STARTS.items():
        runs = {label: [] for label in programs}
        for _ in range(repeats if case[0] is SLOW else 3 * repeats):
            for label, program in programs.items():
                quiet, keyed = (start(server, program, *case, key) for key in (False, True))
                runs[label].append(quiet | keyed)
        for label, own in runs.items():
            spans_s = {sign: [run[sign] for run in own] for sign in own[0]}
            figures = (
                f"{k} {median(v):.2f} ({min(v):.2f}-{max(v):.2f})" for k, v in spans_s.items()
            )
            print(f"{name:14}{label:7}", *figures, sep="  ", flush=True)


def pause(server, program, flags, mute):
    with running(server, SLOW, f"{program} --warp 3600 {flags}", mute) as (far, relay):
        far.until("3600×")
        end_s = time.monotonic() + RUN_S
        while time.monotonic() < end_s:
            far.read_once(0.01)
        far.send(" ")
        while "paused" not in row(far, 0):
            far.read_once(0.01)
            if time.monotonic() - end_s > RUN_S:
                return f"not after {RUN_S} s", relay.longest_queue
        return f"after {time.monotonic() - end_s:.1f} s", relay.longest_queue


def pauses(server, programs):
    for name, case in PAUSES.items():
        for label, program in programs.items():
            shown, queued = pause(server, program, *case)
            queue = f"at most {queued / 1000:.1f} kB queued"
            print(f"{name:18}{label:7}pause shows {shown}; {queue}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("other", nargs="?")
    parser.add_argument("--pause", action="store_true")
    parser.add_argument("--repeats", type=int, default=3)
    asked = parser.parse_args()
    programs = {"this": SKYDOP} | ({"other": Path(asked.other).absolute()} if asked.other else {})
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        if asked.pause:
            pauses(server, programs)
        else:
            starts(server, programs, asked.repeats)
