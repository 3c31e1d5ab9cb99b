"""Choosing the zone that times are shown in."""

from driving import command, dashboard
from samples import ALMANAC_TIME


async def test_the_zone_key_and_a_zone_that_follows_the_place(almanac_file):
    async with dashboard("--orbits", almanac_file, "--time", ALMANAC_TIME, "--paused") as board:
        for key, typed, shown in (
            ("z", "toky", "21:00:00 JST"),
            ("z", "-03:30", "08:30:00"),
            ("z", "site", "14:00:00 CEST"),
            ("l", "-33.87,151.21", "22:00:00 AEST"),
            ("z", "utc", "12:00:00 UTC"),
        ):
            await board.enter(key, typed)
            assert shown in board.lines[0]
    flags = ("sky", "--orbits", almanac_file, "--at", "35.7,139.7", "--tz", "site")
    assert (
        command(*flags, "--time", "2024-04-13 21:00", "--format", "json").json["time"]
        == "2024-04-13T12:00:00Z"
    )


async def test_the_zone_can_be_picked_by_any_city():
    async with dashboard("--paused") as board:
        await board.enter("z", "Portland")
        assert str(board.session.zone.tzinfo) == "America/Los_Angeles"
