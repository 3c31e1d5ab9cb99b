"""The manual against the program."""

import re
import shlex
import shutil

import pytest

from driving import command
from samples import ROOT, SHARED, needs_shared
from skydop_tui.shell.registry import default_keymap, load_views
from terminals import Terminal, needs_posix

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_table_of_keys_is_that_of_the_bindings(golden):
    lines = ["# Keys", "", "The ids are for [your own keys](settings.md#your-own-keys)."]
    lines.append("Everywhere, dialogs included, `ctrl+q` quits and `ctrl+l` repaints the screen.")
    lines += [
        "",
        "`?` explains the screen. `tab` goes on to the keys that can act now, and then to what DOP",
        "means. This page lists all the keys.",
    ]
    listed = set()
    views = load_views()
    keymap = default_keymap()
    for view_id, groups in keymap.views.items():
        screen = views[view_id].title
        lines += ["", f"## {screen}", "", "| keys | action | id |", "| --- | --- | --- |"]
        shared = []
        for actions in groups.values():
            for name, keys, summary, *_ in actions:
                shown = " ".join(f"`{key}`" for key in keys) or "palette"
                if name in listed:
                    shared += [f"`{key}`" for key in keys[:1]]
                else:
                    lines.append(f"| {shown} | {summary} | `{name}` |")
                listed.add(name)
        if shared:
            lines += ["", f"As above: {' '.join(shared)}."]
    golden(ROOT / "docs/keys.md", "\n".join(lines))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page):
    for block in re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        for line in block.splitlines():
            if line.strip().startswith("skydop "):
                result = command(*shlex.split(line, comments=True)[1:])
                assert result.code == 0, (line, result.err)


@needs_posix
def test_the_example_feature_works_as_written(tmp_path):
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    package = shutil.copytree(ROOT / "tui/skydop_tui", tmp_path / "skydop_tui")
    (package / "features/count").mkdir()
    (package / "features/count/__init__.py").touch()
    for name, code in re.findall(r"```python\n# (features/\S+)\n(.*?)```", page, re.DOTALL):
        (package / name).write_text(code, "utf-8")
    registry = package / "shell/registry.py"
    registry.write_text(registry.read_text().replace('"lab": "",', '"lab": "", "count": "count",'))
    with Terminal("count", "--time", "+5h", PYTHONPATH=str(tmp_path)) as terminal:
        terminal.until("5 satellites are in use.")
    with Terminal("--time", "+5h", "--paused", PYTHONPATH=str(tmp_path)) as terminal:
        terminal.until("PDOP")
        for keys, shown in (("9", " 5 satellites"), ("a19", " 6 satellites"), ("w3\r", "over 3 h")):
            terminal.send(keys)
            terminal.until(shown)
        terminal.send("?")
        terminal.until("How many satellites there are.")
    (package / "features/count/keys.py").write_text(
        (package / "features/count/keys.py").read_text().replace('"9"', '"4"')
    )
    with Terminal(PYTHONPATH=str(tmp_path)) as terminal:
        terminal.until("4 is the key of both lab_view and count_view")


@needs_shared
def test_the_readmes_jobs_print_what_it_shows(monkeypatch):
    """The files that it leaves to the reader are real ones here."""
    monkeypatch.setenv("COLUMNS", "80")
    stand_ins = {
        "gnss": SHARED / "data/orbits/tle/celestrak_gnss_2026-04-27.tle",
        "tomorrow": "2026-04-28",
        "base.crx.gz": next(SHARED.glob("data/observations/ROSA*01D*.crx.gz")),
        "that-day.sp3": next(SHARED.glob("data/observations/COD*")),
    }
    # The declination, and with it the sky behind a wall, drifts from year to year.
    monkeypatch.setattr("skydop_tui.inputs.masks.compass_at", lambda *_: (5.8, []))
    blocks = re.findall(r"```console\n(.*?)```", PAGES[0].read_text("utf-8"), re.DOTALL)
    assert len(blocks) == 3
    for line in "".join(blocks).splitlines():
        if line.startswith("$ ") and "fetch" not in line:
            result = command(*(stand_ins.get(word, word) for word in shlex.split(line)[2:]))
            assert result.code == 0, result.err
        elif not line.startswith(("$ ", "...")):
            assert line in result.out.splitlines()


def test_the_animation_is_small():
    assert 0 < (ROOT / "docs/dashboard.gif").stat().st_size < 1_000_000
