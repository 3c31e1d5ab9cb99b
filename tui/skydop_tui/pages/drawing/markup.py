"""A page as a tree of elements. A string is always text, so no name can become markup."""

from collections.abc import Iterable
from typing import TypeAlias
from xml.etree.ElementTree import Element, tostring

from skydop_tui.notation.text import printable
from skydop_tui.pages.drawing.style import STYLE

Child: TypeAlias = "Element | str | Iterable[Child] | None"
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def tag(selector: str, /, *children: Child, **attributes: str | float) -> Element:
    """An element, named with its classes as in `p.note`. An attribute's `_` stands for `-`."""
    name, *classes = selector.split(".")
    element = Element(name, {"class": " ".join(filter(None, classes))} if any(classes) else {})
    for key, value in attributes.items():
        text = printable(value) if isinstance(value, str) else f"{round(value, 2):g}"
        element.set(key.replace("_", "-"), text)
    _append(element, children)
    return element


def _append(parent: Element, child: Child) -> None:
    if isinstance(child, Element):
        parent.append(child)
    elif isinstance(child, str) and len(parent):
        parent[-1].tail = (parent[-1].tail or "") + printable(child)
    elif isinstance(child, str):
        parent.text = (parent.text or "") + printable(child)
    else:
        for each in child or ():
            _append(parent, each)


def document(title: str, *body: Child) -> str:
    """A whole page. It is all ASCII, so that no locale, shell or mail program can garble it."""
    style = Element("style")
    style.text = STYLE
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("title", title),
        style,
    )
    page = tag("html", head, tag("body", tag("main", body)), lang="en")
    return f"<!DOCTYPE html>\n{tostring(page, 'us-ascii', 'html').decode()}\n"
