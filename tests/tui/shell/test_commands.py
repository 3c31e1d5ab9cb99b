import csv
import io
import os
import subprocess
import sys

import pytest

from driving import command
from samples import ALMANAC_TIME, SHARED, needs_shared, yuma_almanac
from skydop_tui.shell.registry import COMMANDS


def used(document):
    return [row["id"] for row in document["satellites"] if row["status"] == "used"]


def test_sky_as_json_has_the_fixed_keys_and_the_checked_values():
    document = command("sky", "--time", "+5h", "--format", "json").json
    assert (document["time"], document["model"]) == ("T+05:00:00", "paper")
    assert list(document["satellites"][0]) == [
        "id",
        "norad",
        "azimuth_deg",
        "elevation_deg",
        "status",
        "name",
        "pdop_without",
    ]
    assert used(document) == ["01", "06", "08", "15", "17"]
    expected = {"satellites": 5, "gdop": None, "pdop": 1.3715, "hdop": 1.1606, "vdop": 0.7308}
    assert document["dop"] == pytest.approx(
        expected | {"tdop": None, "geometrical": 1.8559}, abs=5e-5
    )


@pytest.mark.parametrize(
    ("flags", "ids"),
    [
        (["--no-rotation"], "03 06 12 14 17"),
        (["--at", "EQUATOR"], "03 05 08 10 15 17"),
        (["--mask", "13,5"], "01 03 06 08 15 17"),
        (["--curtain", "60,160,0,30"], "06 15 17"),
        (["--exclude", "1,8", "--exclude", "17"], "06 15"),
        (["--only", "01,03,06"], "01 06"),
    ],
)
def test_scene_flags_change_what_is_used(flags, ids):
    assert used(command("sky", "--time", "+5h", "--format", "json", *flags).json) == ids.split()


def test_csv_holds_the_same_numbers_as_json():
    document = command("sky", "--model", "receiver", "--format", "json").json
    text = command("sky", "--model", "receiver", "--format", "csv").out
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [float(row["azimuth_deg"]) for row in rows] == [
        s["azimuth_deg"] for s in document["satellites"]
    ]
    assert {float(row["gdop"]) for row in rows} == {document["dop"]["gdop"]}


def test_no_fix_is_null_an_empty_cell_or_words():
    document = command("sky", "--mask", "80", "--format", "json").json
    assert set(document["dop"].values()) == {1, None}
    assert document["no_fix_reason"] == "1 in use, 3 needed"
    assert command("sky", "--mask", "80", "--format", "csv").out.endswith(",1,,,,,,,,\n")
    assert "no fix: 1 in use, 3 needed" in command("sky", "--mask", "80").out


def test_the_table_form_prints_the_plot_and_can_be_ascii():
    text = command("sky", "--time", "+5h").out
    assert all(part in text for part in ("●17", "○03", "/  /", "PDOP 1.3715 good", "model paper"))
    plain = command("sky", "--time", "+5h", "--ascii").out
    assert plain.isascii()
    assert "*17" in plain


def test_dop_of_directions_by_hand():
    document = command("dop", "0,90", "0,0", "120,0", "-120,0", "--format", "json").json
    assert (document["time"], document["model"]) == (None, "paper")
    assert document["dop"]["pdop"] == pytest.approx(1.5275, abs=5e-5)
    assert document["dop"]["geometrical"] == pytest.approx(0.3849, abs=5e-5)
    cone = command("dop", "0,30", "90,30", "180,30", "270,30", "--model", "receiver").out
    assert "no fix: the geometry is singular" in cone
    assert "it is infinite" in cone


def test_a_real_sky_is_in_utc_with_a_clock(almanac_file):
    flags = ("--orbits", almanac_file, "--time", "2024-04-13 14:00", "--tz", "Europe/Budapest")
    result = command("sky", *flags, "--format", "json")
    assert (result.json["time"], result.json["model"], result.err) == (
        "2024-04-13T12:00:00Z",
        "receiver",
        "",
    )
    assert "for 2024-04-13" in command("sky", *flags).out


def test_old_orbits_and_skipped_records_warn_on_stderr(almanac_file):
    almanac_file.write_text(yuma_almanac().replace("5153.600000", "x", 1))
    result = command(
        "sky", "--orbits", almanac_file, "--time", "2024-07-01T12:00Z", "--format", "json"
    )
    assert result.json["dop"]["satellites"] > 3
    assert "sample.alm, line 8" in result.err
    assert "for 2024-04-13, 79 days" in result.err


def test_two_almanacs_combine_and_systems_chooses_between_them(almanac_file, tmp_path):
    galileo = tmp_path / "galileo.alm"
    galileo.write_text(yuma_almanac(first=75, root_a=5440.6))
    flags = (
        "sky",
        "--orbits",
        almanac_file,
        "--orbits",
        galileo,
        "--time",
        ALMANAC_TIME,
        "--format",
        "json",
    )
    assert {name[0] for name in used(command(*flags).json)} == {"G", "E"}
    assert {name[0] for name in used(command(*flags, "--systems", "e").json)} == {"E"}
    assert (
        command(*flags, "--model", "multi-clock").json["dop"]["pdop"]
        > command(*flags).json["dop"]["pdop"]
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("sky --at 91,0", "latitude"),
        ("sky --time soon", "'soon'"),
        ("sky --mask 95", "cut-off"),
        ("sky --mask nan", "neither a number"),
        ("sky --curtain 1,2", "FROM,TO,TOP"),
        ("sky --model best", "--model"),
        ("sky --tz Mars", "time zone"),
        ("sky --orbits missing.alm", "no file 'missing.alm'"),
        ("sky --orbits .", "is a directory"),
        ("sky --only 99", "no satellite '99'"),
        ("sky --systems Q", "no system 'Q'"),
        ("sky --systems E", "leaves no satellite"),
        ("sky --frobnicate", "--frobnicate"),
        ("--at pole sky", "after the command"),
        ("skye", "skye"),
        ("dop", "AZ,EL"),
        ("dop 10,95", "elevation"),
        ("dop 10", "AZ,EL"),
        ("dop 0,90 --modle paper", "no option --modle"),
        ("--warp nan", "--warp"),
        ("--fps 0", "--fps"),
        ("--cell-aspect 0", "--cell-aspect"),
        ("--theme pink", "no theme 'pink'"),
        ("", "skydop sky"),
    ],
)
def test_bad_input_gets_one_message_and_exit_2(arguments, cause):
    command(*arguments.split()).assert_refused(cause)


def test_escape_codes_in_input_do_not_reach_the_terminal():
    assert "\x1b" not in command("sky", "--at", "\x1b[2Jx").err


def modules_loaded_by(script):
    script = f"import sys\n{script}\nprint(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return set(done.stderr.split())


def modules_loaded_by_command(*words):
    return modules_loaded_by(f"from skydop_tui.shell.main import run\nassert run({words}) == 0")


def test_the_plain_sky_loads_nothing_heavy_that_it_does_not_use():
    heavy = {
        "skydop_engine.masks.formats",
        "skydop_engine.orbits.formats",
        "skydop_engine.packing",
        "skydop_engine.planning",
        "skydop_engine.receiver",
        "skydop_tui.downloads",
        "skydop_tui.kit.state",
        "skydop_tui.notation.obstacles",
        "skydop_tui.notation.places",
        "skydop_tui.pages",
        "skydop_tui.receivers",
        "pygeomag",
        "rasterio",
        "tomlkit",
        "tzfpy",
        "zoneinfo",
    }
    assert not heavy & modules_loaded_by_command("sky")


def test_the_dashboard_starts_without_loading_textual_or_the_readers():
    heavy = {
        "skydop_engine.masks.formats",
        "skydop_engine.orbits.formats",
        "skydop_engine.packing",
        "skydop_engine.receiver.formats",
        "skydop_tui.features.receiver.attach",
        "skydop_tui.receivers",
        "plotext",
        "textual",
    }
    script = (
        "from skydop_tui.shell.dashboard import DashboardFlags, RealTime, SceneRequest, prepare\n"
        "prepare(DashboardFlags(), SceneRequest(), RealTime())"
    )
    assert not heavy & modules_loaded_by(script)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_loads_neither_textual_nor_another_feature(name):
    words = [name] if name == "sky" else [name, "--help"]
    loaded = modules_loaded_by_command(*words)
    assert {"numpy", "textual", "plotext", "rich"} & loaded == {"numpy"}
    features = {one.split(".")[2] for one in loaded if one.startswith("skydop_tui.features.")}
    assert features == {COMMANDS[name]}


@pytest.mark.parametrize(
    ("environment", "plain"),
    [
        ({"LANG": "C"}, True),
        ({"LC_ALL": "POSIX"}, True),
        ({"LANG": "de_DE.ISO-8859-1"}, True),
        ({"LANG": "C.UTF-8", "TERM": "linux"}, True),
        ({"LANG": "xx_YY.UTF-8"}, False),
        ({"LC_CTYPE": "C.UTF-8"}, False),
    ],
)
def test_ascii_is_chosen_by_the_locale_and_terminal(environment, plain):
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("LANG", "LC_", "PYTHONUTF8"))}
    output = subprocess.check_output(
        [sys.executable, "-m", "skydop_tui", "sky"], env=kept | environment
    )
    assert output.isascii() == plain


@needs_shared
def test_real_almanacs_agree_with_rtklib():
    done = subprocess.run(
        [sys.executable, SHARED / "tools/check-orbits", "yuma", "--cases", "1"],
        env=os.environ | {"SKYDOP": f"'{sys.executable}' -m skydop_tui"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout


def test_a_mistyped_command_gets_a_suggestion():
    command("plna").assert_refused("Did you mean 'plan'")
