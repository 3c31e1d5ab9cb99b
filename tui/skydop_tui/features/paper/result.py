"""`PaperResult`, the result of each part of `skydop paper`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from skydop_tui.canvas.grid import wrapped
from skydop_tui.kit.cli.output import print_csv, print_json, print_lines

WIDTH = 79


def prose(text: str) -> list[str]:
    return wrapped(text, WIDTH)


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
            print_csv(list({key: None for row in self.rows for key in row}), self.rows)
        else:
            print_lines([*prose(self.title), "", *self.lines], ascii_only)
