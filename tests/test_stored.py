"""Folders as releases wrote them. Each other file of `stored` is opened by its feature's tests."""

import shutil
import tomllib

import pytest

from driving import command, dashboard
from samples import ALMANAC_TIME, ROOT
from skydop_tui.features.mask.rescue import offer_unsaved_mask
from skydop_tui.inputs.places import find_place
from skydop_tui.storage.preferences import is_first_start
from skydop_tui.storage.sites import Site, site_table

STORED = ROOT / "tests/stored"


@pytest.fixture
def first_release(home):
    return shutil.copytree(STORED / "home-0.1.0", home)


def assert_holds(path, observer, mask):
    assert {"version": 1, **site_table(Site("", observer, mask))} == tomllib.loads(path.read_text())


def ids(orbits):
    flags = "--time", ALMANAC_TIME, "--at", "geocentre", "--format", "json"
    return [one["id"] for one in command("sky", "--orbits", orbits, *flags).json["satellites"]]


@pytest.mark.parametrize(
    ("typed", "file"),
    [("vienna", "Vienna"), ("home", "Vienna"), ("JN97ml", "JN97ml"), ("50%41", "50%2541"),
     ("learned", "learned")],
)  # fmt: skip
def test_a_site_opens_whole_whatever_else_its_name_means(first_release, typed, file):
    place = find_place(typed)
    assert_holds(first_release / f"sites/{file}.toml", place.observer, place.mask)


async def test_an_unsaved_mask_comes_back_whole_though_its_key_is_taken(first_release, store):
    store("keys.toml", 'version = 1\n[keys]\npause = "U"')
    (path,) = (STORED / "home-0.1.0/unsaved").iterdir()
    async with dashboard() as board:
        offer_unsaved_mask(board.session)
        assert "ctrl+p 'Restore an unsaved mask'" in board.session.notices.current.text
        await board.enter("ctrl+p", "Restore an unsaved mask")
        await board.until("Go there and restore it")
        await board.press("r")
        assert_holds(path, board.session.scene.observer, board.session.scene.mask)


@pytest.mark.parametrize("name", ["mine-csv-5da0a958", "http://127.0.0.1:18731/mine.csv"])
def test_a_download_is_found_by_its_name_and_its_address(first_release, name):
    assert ids(name) == ["G01", "G02", "40003"]


def test_a_cache_keeps_its_metadata_its_refusals_and_the_mark_of_a_first_start(home):
    shutil.copytree(STORED / "cache-0.2.0", home / "cache", copy_function=shutil.copyfile)
    assert ids("gnss") == ["G07", "40002", "G09"]
    command("fetch", "gps").assert_refused("when the server answered 404")
    assert not is_first_start()
