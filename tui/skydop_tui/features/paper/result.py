"""`PaperResult`, the result of each part of `skydop paper`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from skydop_tui.canvas.grid import wrapped
from skydop_tui.kit.cli.output import print_csv, print_json, print_lines

_TEXT_WIDTH = 79

type Row = dict[str, object]
"""A row of CSV, or an object of JSON."""


def prose(text: str) -> list[str]:
    """A paragraph, as lines that fit any usual terminal."""
    return wrapped(text, _TEXT_WIDTH)


@dataclass(frozen=True)
class PaperResult:
    """`lines` are the text for people, and `rows` the same results for JSON and CSV."""

    title: str
    lines: Sequence[str]
    rows: Sequence[Mapping[str, object]]

    def print(self, form: str, ascii_only: bool) -> None:
        if form == "json":
            print_json({"title": self.title, "rows": self.rows})
        elif form == "csv":
            columns = dict.fromkeys(key for row in self.rows for key in row)
            print_csv(list(columns), self.rows)
        else:
            print_lines([*prose(self.title), "", *self.lines], ascii_only)
