"""What the dashboard costs on a pseudo-terminal, beside an empty Textual app. Linux only.

python tests/benchmarks/dashboard.py [flags for skydop]
"""

import fcntl
import os
import select
import struct
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path
from statistics import median

SIZE = (120, 40)
STARTS = 7
EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("PDOP")
Empty().run()
"""


class Run:
    def __init__(self, arguments, home):
        self.line, program_end = os.openpty()
        fcntl.ioctl(self.line, termios.TIOCSWINSZ, struct.pack("4H", SIZE[1], SIZE[0], 0, 0))
        environment = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LC_ALL": "C.UTF-8"}
        began = time.perf_counter()
        self.process = subprocess.Popen(
            [sys.executable, *arguments],
            **dict.fromkeys(("stdin", "stdout", "stderr"), program_end),
            env=environment | {"SKYDOP_HOME": home},
            start_new_session=True,
        )
        os.close(program_end)
        seen = b""
        while b"PDOP" not in seen:
            seen += os.read(self.line, 65536)
        self.first_frame_s = time.perf_counter() - began

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self.line)

    def proc(self, name):
        return Path("/proc", str(self.process.pid), name)

    def busy_s(self):
        threads = self.proc("task").glob("*/schedstat")
        return sum(int(path.read_text().split()[0]) for path in threads) / 1e9

    def watch(self, span_s):
        """Output in kB/s, and CPU in per cent of a core."""
        sent, busy_s, end = 0, self.busy_s(), time.perf_counter() + span_s
        while select.select([self.line], [], [], max(end - time.perf_counter(), 0))[0]:
            sent += len(os.read(self.line, 65536))
        return (
            f"{sent / span_s / 1000:.2f} kB/s, {100 * (self.busy_s() - busy_s) / span_s:.1f} % CPU"
        )

    def answer_ms(self, key):
        self.watch(0.2)
        began = time.perf_counter()
        os.write(self.line, key)
        os.read(self.line, 65536)
        return 1000 * (time.perf_counter() - began)

    def memory_mb(self):
        fields = dict(line.split(":", 1) for line in self.proc("status").read_text().splitlines())
        return int(fields["VmHWM"].split()[0]) // 1024


def main():
    programs = {"empty app": ["-c", EMPTY_APP], "skydop": ["-m", "skydop_tui", *sys.argv[1:]]}
    with tempfile.TemporaryDirectory() as home:
        starts_s = {name: [] for name in programs}
        for _ in range(STARTS):
            for name, arguments in programs.items():
                with Run(arguments, home) as run:
                    starts_s[name].append(run.first_frame_s)
        for name, arguments in programs.items():
            with Run(arguments, home) as run:
                run.watch(2)
                print(f"{name}\n  first frame  {median(starts_s[name]):.2f} s")
                print(f"  running      {run.watch(20 if name == 'skydop' else 5)}")
                if name == "skydop":
                    os.write(run.line, b" ")
                    run.watch(1)
                    print(f"  paused       {run.watch(5)}")
                    answers_ms = [run.answer_ms(key) for key in (b"p", b"e", b"h") * 4]
                    print(f"  key to paint {median(answers_ms):.0f} ms")
                print(f"  peak memory  {run.memory_mb()} MB")


if __name__ == "__main__":
    main()
