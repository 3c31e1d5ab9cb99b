"""Printing for commands: results go to stdout, and everything else to stderr."""

import csv
import json
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence

import click
from click.core import ParameterSource

from skydop_engine.errors import SkydopError
from skydop_tui.canvas.ascii import to_ascii
from skydop_tui.canvas.grid import Grid
from skydop_tui.notation.text import Remark, printable
from skydop_tui.terminal.capabilities import needs_ascii, no_colour

_NARROWEST, _WIDEST = 40, 180
_COLOURS = {
    role: code
    for code, roles in (
        ("31", "poor glonass map5 map6"), ("32", "good galileo map1 map2"),
        ("33", "accent fair warning tdop navic map3 map4"), ("34", "hdop"), ("35", "vdop beidou"),
        ("36", "gps gdop"), ("39", "coast"),
    )
    for role in roles.split()
}  # fmt: skip

format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json"], case_sensitive=False),
    default="table",
    help="How to print the result (default: table).",
)
ascii_option = click.option(
    "--ascii", "ascii_only", is_flag=True, help="Draw with ASCII characters only."
)


def refuse_flags_before(context: click.Context) -> None:
    """Refuse flags typed before a subcommand, where they would silently do nothing."""
    for option in context.command.params:
        if context.get_parameter_source(option.name or "") is ParameterSource.COMMANDLINE:
            example = f"{context.command_path} {context.invoked_subcommand} {option.opts[0]}"
            raise SkydopError(f"put {option.opts[0]} after the command: {example}")


def complain(message: str) -> None:
    line = printable(f"skydop: {message}")
    print(to_ascii(line) if needs_ascii() else line, file=sys.stderr)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        complain(message if isinstance(message, Remark) else f"warning: {message}")


def print_lines(lines: Iterable[str], ascii_only: bool = False) -> None:
    ascii_only = ascii_only or needs_ascii()
    for line in map(printable, lines):
        print((to_ascii(line) if ascii_only else line).rstrip())


def terminal_width() -> int:
    """The columns to print in. The last is left free, since some terminals wrap on filling it."""
    columns = shutil.get_terminal_size().columns
    return min(max(columns, _NARROWEST), _WIDEST) - 1


def print_grid(grid: Grid, ascii_only: bool = False) -> None:
    """Print a grid. A terminal gets basic ANSI colours, since its background is left as it is."""
    ascii_only = ascii_only or needs_ascii()
    coloured = sys.stdout.isatty() and not no_colour()
    for y in range(grid.height):
        line = ""
        for text, role in grid.spans(y):
            text = to_ascii(text) if ascii_only else text
            code = next(filter(None, map(_COLOURS.get, reversed(role.split("+")))), None)
            line += f"\x1b[{code}m{text}\x1b[0m" if coloured and code and text.strip() else text
        print(line.rstrip())


def print_json(document: Mapping[str, object]) -> None:
    """Print an object. A value that is an iterator is streamed as a list, one item to a line."""
    write, compact = sys.stdout.write, json.JSONEncoder(allow_nan=False).encode
    write("{")
    for index, (key, value) in enumerate(document.items()):
        write(f"{',' if index else ''}\n  {compact(key)}: ")
        if isinstance(value, Iterator):
            write("[")
            for number, item in enumerate(value):
                write(f"{',' if number else ''}\n    {compact(item)}")
            write("\n  ]")
        else:
            write(json.dumps(value, indent=2, allow_nan=False).replace("\n", "\n  "))
    write("\n}\n")


def print_csv(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)


def _cell(value: object) -> object:
    """A value for CSV. Text that a spreadsheet would run as a formula gets an apostrophe."""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
