"""`Legend`: how to read a view, which is the first page of its help."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Entry(NamedTuple):
    """A mark, a figure or a label as the view shows it, and what it means in plain words.

    A mark whose colour matters is given the `role` in which the view draws it.
    """

    mark: str
    meaning: str
    role: str = "strong"


class Legend(NamedTuple):
    """What a view is for, in a sentence or two, and its entries under the headings of its parts.

    At 80×24 help has 22 rows for it, of which a heading takes one. A meaning wraps beside the
    widest mark, at about 60 characters.
    """

    summary: str
    parts: Mapping[str, Sequence[Entry]]
