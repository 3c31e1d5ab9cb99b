import csv
import io
import os
import tomllib

import pytest

from driving import command
from skydop_engine import Curtain, Horizon, Mask, Observer
from skydop_tui.storage.sites import Site, find_site, save_site

ROOF = Site(
    "roof",
    Observer(47.48, 19.06, 130),
    Mask(
        10,
        (Curtain(100, 150, 0, 40), Curtain(350, 10.5, 50, 70)),
        Horizon(((180, 5), (212, 25), (240, 5)), ((340, 20),)),
    ),
)


def names():
    return [site["name"] for site in command("site", "list", "--format", "json").json["sites"]]


def test_a_version_1_site_opens_whole_and_survives_saving(store):
    path = store("sites/roof.toml", sample="site-v1.toml")
    assert find_site("ROOF") == ROOF
    before = tomllib.loads(path.read_text())
    save_site(ROOF)
    assert tomllib.loads(path.read_text()) == before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_site_saved_by_a_windows_editor_opens(store, encoding):
    path = store("sites/roof.toml", sample="site-v1.toml")
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    assert find_site("roof") == ROOF


def test_save_show_use_and_remove():
    scene = ("--at", "-33.87,151.21,50", "--mask", "5", "--curtain", "350,10,40")
    assert command("site", "save", "Pier 4", *scene).code == 0
    assert "curtain az 350–10° el 0–40°" in command("site", "show", "pier 4").out
    by_flags = command("sky", *scene, "--format", "json").json
    assert command("sky", "--at", "PIER 4", "--format", "json").json == by_flags
    assert command("sky", "--format", "json").json != by_flags

    command("site", "save", "pier 4", "--home")
    assert command("sky", "--format", "json").json == by_flags
    assert "(home)" in command("site", "list").out

    assert command("site", "remove", "Pier 4").code == 0
    assert names() == []
    assert "Budapest" in command("sky").out


def test_saving_again_keeps_what_is_not_given(store):
    store("sites/roof.toml", sample="site-v1.toml")
    command("site", "save", "Roof", "--at", "1,2")
    assert find_site("roof") == Site("roof", Observer(1, 2), ROOF.mask)


def test_a_sites_horizon_masks_satellites_and_can_be_borrowed(store):
    path = store("sites/roof.toml", sample="site-v1.toml")
    rows = command("sky", "--time", "+5h", "--mask", path, "--format", "json").json["satellites"]
    assert [row["id"] for row in rows if row["status"] == "masked"] == ["15"]


@pytest.mark.parametrize(
    "name", ["../up", "a/b:c", ".dot", "CON", "50%41", "屋上", "=1+1", "[b]x[/b]"]
)
def test_any_name_stays_a_name_inside_the_folder(home, name):
    assert command("site", "save", name, "--at", "1,2").code == 0
    assert names() == [name]
    assert [path.parent for path in home.parent.rglob("*.toml")] == [home / "sites"]
    listed = next(csv.DictReader(io.StringIO(command("site", "list", "--format", "csv").out)))
    assert listed["name"] == ("'" if name[0] == "=" else "") + name


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["save", "pole", "--at", "1,2"], "already has a meaning"),
        (["save", "1,2", "--at", "1,2"], "reads as coordinates"),
        (["save", " ", "--at", "1,2"], "name is needed"),
        (["save", "a\x1bb", "--at", "1,2"], "control characters"),
        (["save", "x" * 300, "--at", "1,2"], "at most"),
        (["save", "new"], "needs --at"),
        (["save", "core", "--at", "geocentre"], "geocentre"),
        (["show", "nowhere"], "no site 'nowhere'"),
        (["remove", "nowhere"], "no site 'nowhere'"),
    ],
)
def test_bad_site_commands_store_nothing(arguments, cause):
    command("site", *arguments).assert_refused(cause)
    assert names() == []


@pytest.mark.parametrize(
    ("good", "bad", "cause"),
    [
        ("version = 1", "version = 3", "newer skydop"),
        ("version = 1", "", "version = 1"),
        ("47.48", "47,48", "line 2"),
        ("47.48", "nan", "latitude"),
        ("47.48", '"47.48"', "without quotes"),
        ("cutoff_deg", "cutof_deg", "Did you mean 'cutoff_deg'"),
        (", top_deg = 70", "", "top_deg in entry 2 of curtains is missing"),
    ],
)
def test_a_damaged_or_newer_site_is_reported_and_never_overwritten(store, good, bad, cause):
    store("sites/sound.toml", sample="site-v1.toml")
    path = store("sites/roof.toml", sample="site-v1.toml")
    path.write_text(damaged := path.read_text().replace(good, bad))
    for arguments in ("sky --at roof", "site save ROOF --at 1,2", "site remove roof"):
        command(*arguments.split()).assert_refused("roof.toml", cause)
    assert path.read_text() == damaged
    assert names() == ["sound"]
    assert cause in command("site", "list").err


def test_damaged_settings_are_never_overwritten_or_guessed_round(store):
    path = store("settings.toml", "version = 9")
    command("site", "save", "a", "--at", "1,2", "--home").assert_refused("newer")
    command("sky").assert_refused("newer")
    assert command("sky", "--at", "pole").code == 0
    assert (path.read_text(), names()) == ("version = 9", [])


def test_a_failed_write_leaves_the_old_site_and_no_litter(store, monkeypatch):
    path = store("sites/roof.toml", sample="site-v1.toml")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    command("site", "save", "roof", "--mask", "30").assert_refused("no space left")
    assert find_site("roof") == ROOF
    assert list(path.parent.iterdir()) == [path]
