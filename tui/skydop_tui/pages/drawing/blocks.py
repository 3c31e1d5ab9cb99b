"""The blocks of text that pages are made of: headings, the verdict, lists and tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from xml.etree.ElementTree import Element

from skydop_tui.notation.text import sentence
from skydop_tui.pages.drawing.markup import Child, tag

_MOST_WARNINGS = 12
_COLUMN_CLASSES = {"<": "", ">": "number", "n": "name", "t": "time"}


def header(kind: str, title: str, when: str) -> Element:
    return tag("header", tag("p.kind", kind), tag("h1", title), tag("p.when", when))


def verdict(met: bool, *sentences: str) -> Element:
    """The answer, with its first sentence large."""
    lines = (tag("p", text) for text in sentences if text)
    return tag("div.verdict" if met else "div.verdict.unmet", lines)


def figures(values: Mapping[str, str]) -> Element:
    """A row of large numbers, each under its name."""
    cells = (tag("div", tag("dt", name), tag("dd", value)) for name, value in values.items())
    return tag("dl.figures", cells)


def warnings(texts: Sequence[str]) -> Element | None:
    shown = [f"{sentence(text).rstrip('.')}." for text in texts[:_MOST_WARNINGS]]
    shown += [f"And {len(texts) - len(shown)} more."] * (len(texts) > len(shown))
    items = tag("ul", (tag("li", text) for text in shown))
    return tag("div.warnings", tag("strong", "Take note"), items) if texts else None


def section(title: str, *content: Child) -> Element:
    return tag("section", tag("h2", title), content)


def facts(values: Mapping[str, str]) -> Element:
    """Names beside their values. An empty value is left out."""
    return tag("dl.facts", ((tag("dt", k), tag("dd", text)) for k, text in values.items() if text))


def note(text: str) -> Element | None:
    return tag("p.note", text) if text else None


def table(headings: Sequence[str], columns: str, rows: Iterable[Sequence[Child]]) -> Element:
    """A table. Each of `columns` is `<` for words, `>` numbers, `n` a name or `t` a time."""
    classes = [_COLUMN_CLASSES[column] for column in columns]

    def row(name: str, cells: Sequence[Child]) -> Element:
        return tag("tr", (tag(f"{name}.{c}", cell) for c, cell in zip(classes, cells, strict=True)))

    head = tag("thead", row("th", [sentence(heading) for heading in headings]))
    return tag("div.rows", tag("table", head, tag("tbody", (row("td", cells) for cells in rows))))


def uprights(look: str, runs: Iterable[Sequence[int]], height: float) -> Element:
    """Upright bands, each from one x to another.

    They are drawn as wide lines, so that dashes can stripe them. A pattern would print as a bitmap.
    """
    by_width = defaultdict[int, str](str)
    for start, stop in runs:
        by_width[stop - start] += f"M{(start + stop) / 2:g} 0V{height:g}"
    lines = (tag("path", d=data, stroke_width=width) for width, data in by_width.items())
    return tag(f"g.{look}", lines)


def key(areas: Mapping[str, str], lines: Mapping[str, str]) -> Element:
    """A picture's key. The meanings are given by the classes that they are drawn with."""
    samples = [(uprights(look, [(0, 20)], 11), text) for look, text in areas.items()]
    samples += [(tag(f"path.{look}", d="M1 6H19"), text) for look, text in lines.items()]
    entries = (tag("span", tag("svg", shape, aria_hidden="true"), text) for shape, text in samples)
    return tag("div.key", entries)
