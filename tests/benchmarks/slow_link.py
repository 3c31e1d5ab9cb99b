"""How late a pause shows after a minute at 3600×, over SSH at 9,600 bit/s with 300 ms each way.

python tests/benchmarks/slow_link.py     in five minutes

The baseline is a terminal that answers no questions, to which skydop sends all that it draws.
"""

import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))
from ssh_link import Relay, Server

RUN_S = 60
CASES = {
    "paced by answers": ("", False),
    "--bandwidth 9600": ("--bandwidth 9600", True),
    "baseline": ("", True),
}


def measure(server, flags, mute):
    home = server.folder / "home"
    with Relay(server.port) as relay, server.login(home, relay.port, (120, 40), mute) as far:
        relay.slow_down(9600, 0.3)
        far.send(f"skydop --warp 3600 {flags}\r")
        far.until("3600×")
        end_s = time.monotonic() + RUN_S
        while time.monotonic() < end_s:
            far.read_once(0.01)
        far.send(" ")
        while "paused" not in far.screen.display[0]:
            far.read_once(0.01)
            if time.monotonic() - end_s > RUN_S:
                return f"not after {RUN_S} s", relay.longest_queue
        return f"after {time.monotonic() - end_s:.1f} s", relay.longest_queue


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        for name, case in CASES.items():
            shown, queued = measure(server, *case)
            print(f"{name:18}pause shows {shown}; at most {queued / 1000:.1f} kB queued")
