"""Small text tools: sanitising, comparing names, and wording messages."""

import unicodedata
from collections.abc import Iterable

from skydop_engine.errors import SkydopError


def printable(text: str) -> str:
    """Replace control and invisible characters, so that the text cannot act on the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def folded(name: str) -> str:
    """Normalise a name's case, spacing and Unicode form, for comparison."""
    return unicodedata.normalize("NFKC", " ".join(name.split())).casefold()


def sentence(text: str) -> str:
    """Capitalise text, unless it begins with a file name or the like."""
    first = text.partition(" ")[0]
    return text[:1].upper() + text[1:] if first.isalpha() else text


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def quoted(text: str) -> str:
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def suggestion(typed: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing."""
    from difflib import get_close_matches

    names = {folded(name): name for name in known}
    close = get_close_matches(folded(typed), names, n=1)
    return f" Did you mean {quoted(names[close[0]])}?" if close else ""


def choice(typed: str, known: Iterable[str], what: str) -> str:
    """The known name that was typed, in any letter case."""
    names = {folded(name): name for name in known}
    if folded(typed) not in names:
        choices = ", ".join(names.values())
        raise SkydopError(f"there is no {what} {quoted(typed)}; choose from {choices}")
    return names[folded(typed)]


class Remark(str):
    """A message among warnings that only informs, and is not shown as a problem."""

    __slots__ = ()
