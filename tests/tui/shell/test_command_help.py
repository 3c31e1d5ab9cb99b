"""`--help`, of every command."""

import re
from collections import defaultdict

import click
import pytest

from driving import command
from skydop_tui.kit.cli.help import HEADINGS, Command
from skydop_tui.shell.main import skydop


def commands_under(parent, path=()):
    yield path, parent
    if isinstance(parent, click.Group):
        context = click.Context(parent)
        for name in parent.list_commands(context):
            yield from commands_under(parent.get_command(context, name), (*path, name))


COMMANDS = dict(commands_under(skydop))
every_command = pytest.mark.parametrize("path", COMMANDS, ids=" ".join)


@pytest.fixture(autouse=True)
def eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def sections(text):
    """The lines under each heading."""
    return dict(re.findall(r"^(\S.*):\n((?:  .*\n?)+)", text, re.MULTILINE))


def shown_flags(path):
    """Each flag that starts a line of a command's help, with its heading."""
    return [
        (flag, heading)
        for heading, lines in sections(command(*path, "--help").out).items()
        for flag in re.findall(r"^  (?:-h, )?(--[\w-]+)", lines, re.MULTILINE)
    ]


@every_command
def test_every_flag_is_shown_once_under_a_heading(path):
    flags = [one.opts[0] for one in COMMANDS[path].params if isinstance(one, click.Option)]
    assert sorted(flag for flag, _ in shown_flags(path)) == sorted([*flags, "--help"])


def test_a_flag_has_one_heading_in_all_commands_that_have_more_than_a_few():
    headings = defaultdict(set)
    for path in COMMANDS:
        shown = shown_flags(path)
        if len(shown) <= 4:
            assert {heading for _, heading in shown} == {"Options"}, path
            continue
        for flag, heading in shown:
            headings[flag].add(heading)
    assert headings == {
        flag: {heading} for heading, flags in HEADINGS.items() for flag in flags.split()
    }


def test_a_flag_without_a_heading_of_its_own_comes_first():
    flags = "--at", "--time", "--format", "--new"
    new = Command("new", params=[click.Option([flag], help="Text.") for flag in flags])
    shown = sections(new.get_help(click.Context(new)))
    assert list(shown) == ["Options", "Place and time", "Output", "Help"]
    assert "--new" in shown["Options"]


@pytest.mark.parametrize("path", [(), ("paper",), ("simulate",), ("site",), ("mask",)])
def test_commands_come_first_and_their_summaries_are_whole(path):
    heading, lines = next(iter(sections(command(*path, "--help").out).items()))
    assert heading == "Commands"
    names = [one[-1] for one in COMMANDS if one and one[:-1] == path]
    assert [line.split()[0] for line in lines.splitlines()] == names
    assert "..." not in lines


@every_command
def test_help_fits_80_columns(path):
    assert max(map(len, command(*path, "--help").out.splitlines())) < 80
