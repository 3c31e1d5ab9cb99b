"""What the dashboard remembers from one run to the next."""

from driving import command, dashboard
from skydop_tui.storage.settings import load_settings


async def test_the_dashboard_remembers_and_commands_do_not(almanac_file, monkeypatch):
    monkeypatch.chdir(almanac_file.parent)
    before = command("sky", "--format", "json").json
    async with dashboard("--paused") as board:
        await board.enter("o", almanac_file.name)
        await board.enter("z", "Asia/Tokyo")
        await board.press("R", "r")
    monkeypatch.chdir("/")
    async with dashboard("--paused") as board:
        assert "JST" in board.lines[0]
        assert "sample.alm" in board.lines[1]
    async with dashboard("--orbits", "gps-24") as board:
        assert "gps-24" in board.lines[1]
    assert command("sky", "--format", "json").json == before
    almanac_file.unlink()
    async with dashboard("--paused") as board:
        assert "quasi-gps" in board.lines[1]
        assert "there is no file" in board.session.notices.current.text
        await board.press("R", "f")
    async with dashboard("--paused") as board:
        assert board.session.notices.current is None


async def test_stored_preferences_open_whole(store):
    store("dashboard.toml", sample="dashboard-v1.toml")
    async with dashboard() as board:
        assert (str(board.session.zone.tzinfo), board.app.terminal.mouse) == (
            "Europe/Budapest",
            False,
        )
        assert board.session.scene.orbits.name == "gps-24 (nominal) + galileo-24 (nominal)"
        assert "only E" in board.lines[1]


async def test_a_chosen_theme_is_used_and_remembered(store):
    store("themes/Teal.toml", sample="theme-v1.toml")
    async with dashboard() as board:
        await board.enter("T", "teal")
        assert (
            board.app.terminal.palette["gps"].color.number == 30
        )  # 0, 135, 135 is nearest to #008080.
    assert load_settings() == {"theme": "teal"}
    async with dashboard() as board:
        assert board.app.terminal.palette.theme.name == "teal"
