"""No mishap during a save loses a stored site."""

import os
import signal
import subprocess
import sys

import pytest

from driving import command, dashboard
from samples import program
from skydop_engine import Mask
from skydop_tui.storage.sites import all_sites, find_site
from terminals import SKYDOP, needs_posix

pytestmark = needs_posix
SAVE = ["site", "save", "roof", "--mask", "30"]
# A save that is killed at the given step of writing, counted in lines of the function.
KILLED = """
import os, signal, sys
from skydop_tui.shell.main import run
steps = iter(range(int(sys.argv[1])))
def step(frame, event, _):
    if frame.f_code.co_name == "write_atomically":
        if next(steps, None) is None:
            os.kill(os.getpid(), signal.SIGKILL)
        return step
import skydop_tui.features.sites.command
sys.settrace(step)
sys.exit(run(sys.argv[2:]))
"""
RIVAL = """
import sys
from skydop_tui.shell.main import run
print(flush=True)
input()
for number in range(15):
    for name, *at in (["roof"], [f"{sys.argv[1]}-{number}", "--at=1,2"]):
        assert run(["site", "save", name, *at, "--mask", sys.argv[1], "--home"]) == 0
"""


@pytest.fixture
def roof(store):
    return store("sites/roof.toml", sample="site-v1.toml")


def test_a_kill_at_any_step_leaves_the_old_site_or_the_new(roof):
    cutoffs_deg, code = [], -signal.SIGKILL
    while code == -signal.SIGKILL:
        killed = [sys.executable, "-c", KILLED, str(len(cutoffs_deg)), *SAVE]
        code = subprocess.run(killed, capture_output=True, check=False).returncode
        (site,), problems = all_sites()
        assert (len(site.mask.curtains), problems) == (2, [])
        cutoffs_deg.append(site.mask.cutoff_deg)
    assert (code, cutoffs_deg[0], cutoffs_deg[-2]) == (0, 10, 30)
    assert cutoffs_deg == sorted(cutoffs_deg)


def refused(roof, cause, *launcher, **options):
    before = roof.read_bytes()
    done = subprocess.run(
        [*launcher, SKYDOP, *SAVE], capture_output=True, text=True, check=False, **options
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert f"cannot write {roof}: {cause}" in done.stderr
    assert (roof.read_bytes(), list(roof.parent.iterdir())) == (before, [roof])


def test_a_disk_that_fills_half_way_through(roof):
    import resource

    refused(
        roof,
        "file too large",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99)),
    )


def test_a_read_only_home(roof, home):
    # Root heeds permissions only without this capability.
    launcher = [program("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    for folder in (roof.parent, home):
        folder.chmod(0o555)
    refused(roof, "permission denied", *launcher)
    shown = subprocess.check_output([*launcher, SKYDOP, "sky", "--at", "roof"])
    assert b"PDOP" in shown


async def test_the_dashboard_keeps_a_mask_that_it_could_not_save(roof, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    before = find_site("roof")
    async with dashboard("--at", "roof", "--paused") as board:
        monkeypatch.setattr(os, "fsync", full)
        await board.press(*"mc33", "enter", "enter", "q", "s", "enter")
        assert "no space left" in " ".join(board.text.split())
        assert board.app.is_running
        assert board.session.scene.mask.cutoff_deg == 33
    assert find_site("roof") == before


def test_two_copies_saving_at_once(roof):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    rivals = [subprocess.Popen([sys.executable, "-c", RIVAL, cut], **pipes) for cut in ("21", "22")]
    for rival in rivals:
        rival.stdout.readline()
    for rival in rivals:
        os.write(rival.stdin.fileno(), b"\n")
    while any(rival.poll() is None for rival in rivals):
        assert find_site("roof").mask.cutoff_deg in (10, 21, 22)
    assert [(rival.communicate()[1], rival.returncode) for rival in rivals] == [(b"", 0)] * 2
    sites, problems = all_sites()
    assert (len(sites), problems) == (31, [])
    assert find_site("22-14").mask == Mask(22)
    assert command("sky").code == 0
