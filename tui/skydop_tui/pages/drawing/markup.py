"""A page as a tree of elements. A string is always text, so no name can become markup."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, tostring

from skydop_tui.notation.text import printable
from skydop_tui.pages.drawing.style import STYLE

type Child = "Element | str | Iterable[Child] | None"
"""Content of an element. Nested sequences are flattened, and None is left out."""

_CONTENT_SECURITY_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def tag(selector: str, /, *children: Child, **attributes: str | float) -> Element:
    """An element, named with its classes as in `p.note`. An attribute's `_` stands for `-`."""
    name, *classes = selector.split(".")
    element = Element(name)
    if any(classes):
        element.set("class", " ".join(filter(None, classes)))

    for attribute, value in attributes.items():
        text = printable(value) if isinstance(value, str) else f"{round(value, 2):g}"
        element.set(attribute.replace("_", "-"), text)

    _append(element, children)
    return element


def _append(parent: Element, child: Child) -> None:
    if isinstance(child, Element):
        parent.append(child)
    elif isinstance(child, str):
        _append_text(parent, printable(child))
    elif child is not None:
        for each in child:
            _append(parent, each)


def _append_text(parent: Element, text: str) -> None:
    """Add text at the end. ElementTree keeps text that follows an element as that one's tail."""
    if len(parent):
        parent[-1].tail = (parent[-1].tail or "") + text
    else:
        parent.text = (parent.text or "") + text


def document(title: str, *body: Child) -> str:
    """A whole page. It is all ASCII, so that no locale, shell or mail program can garble it."""
    style = Element("style")
    style.text = STYLE  # Set directly, since `tag` would replace its line breaks.
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_CONTENT_SECURITY_POLICY),
        tag("title", title),
        style,
    )
    page = tag("html", head, tag("body", tag("main", body)), lang="en")
    html = tostring(page, encoding="us-ascii", method="html").decode()
    return f"<!DOCTYPE html>\n{html}\n"
