"""The features of a GeoJSON text, one at a time, so that a whole city need not fit in memory."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.text import failed_download

# RFC 8142 puts a record separator before each feature, and DOS a mark at the end.
_BLANK = re.compile(r"[\s\x1e\x1a]*")
_LONGEST_FEATURE = 64 << 20
_SIGNATURE = re.compile(
    r'"type"\s*:\s*"(Feature(Collection)?|(Multi)?Polygon|GeometryCollection|Topology)"'
    r'|"(features|elements)"\s*:\s*\[|"geometry"\s*:\s*\{'
)


def is_geojson(start: str) -> bool:
    return start.lstrip().startswith(("{", "[")) and bool(_SIGNATURE.search(start))


class Features:
    """Reads a collection, a list, or one feature or geometry after another.

    `crs` is the name of the coordinate system, once the text has given one.
    """

    def __init__(self, pieces: Iterator[str], name: str) -> None:
        self._pieces, self._name = pieces, name
        self._text, self._at, self._lines_before = "", 0, 0
        self._decode = json.JSONDecoder(parse_int=float, strict=False).raw_decode
        self.crs = ""

    def __iter__(self) -> Iterator[Any]:
        if self._next() not in ("{", "["):
            other = "is not GeoJSON; export the buildings in that format"
            raise SkydopError(f"{self._name} {failed_download(self._text) or other}")
        while mark := self._next():
            yield from self._list() if mark == "[" else self._object()

    def _object(self) -> Iterator[Any]:
        members, collection = {}, False
        for _ in self._items("{", "}"):
            key = str(self._value())
            self._expect(":")
            if key == "features" and self._next() == "[":
                collection = True
                yield from self._list()
            elif key in ("elements", "arcs", "spatialReference"):
                kind = {"elements": "Overpass's JSON", "arcs": "TopoJSON"}.get(key, "Esri's JSON")
                raise SkydopError(f"{self._name} is {kind}, not GeoJSON; export it as GeoJSON")
            elif key == "crs":
                self.crs = json.dumps(crs) if (crs := self._value()) else ""
            else:
                members[key] = self._value()
        if not collection:
            yield members

    def _list(self) -> Iterator[Any]:
        for _ in self._items("[", "]"):
            yield self._value()

    def _items(self, opening: str, closing: str) -> Iterator[None]:
        self._expect(opening)
        while self._next() != closing:
            yield
            if self._next() != closing:
                self._expect(",")
        self._at += 1

    def _expect(self, mark: str) -> None:
        if self._next() != mark:
            raise self._broken(f"expecting '{mark}'", self._at)
        self._at += 1

    def _next(self) -> str:
        """The next character that is not blank, or nothing at the end."""
        while True:
            blank = _BLANK.match(self._text, self._at)
            self._at = blank.end() if blank else self._at
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def _value(self) -> object:
        self._next()
        while True:
            try:
                value, end = self._decode(self._text, self._at)
            except json.JSONDecodeError as error:
                open_ended = error.pos > len(self._text) - 10 or "Unterminated" in error.msg
                if not (open_ended and self._read_more()):
                    at = len(self._text) if open_ended else error.pos
                    raise self._broken(error.msg.lower(), at) from None
            except RecursionError:
                raise self._broken("it is nested too deeply", self._at) from None
            else:
                # A number at the end of a piece may go on in the next.
                if end < len(self._text) - 2 or not self._read_more():
                    self._at = end
                    return value

    def _read_more(self) -> bool:
        # What is unread doubles, so that a long feature is not parsed again at every piece.
        piece = next(self._pieces, "")
        while len(piece) < len(self._text) - self._at and (more := next(self._pieces, "")):
            piece += more
        if not piece:
            return False
        self._lines_before += self._text.count("\n", 0, self._at)
        self._text, self._at = self._text[self._at :] + piece, 0
        if len(self._text) > _LONGEST_FEATURE:
            raise SkydopError(f"{self._name} has a feature of over {_LONGEST_FEATURE >> 20} MB")
        return True

    def _broken(self, cause: str, at: int) -> SkydopError:
        line = self._lines_before + self._text.count("\n", 0, at) + 1
        cause = "it may be cut off" if at >= len(self._text) else cause
        return SkydopError(f"{self._name}, line {line}: broken JSON ({cause})")


def outlines(geometry: Any, tagged_building: bool) -> Iterator[list[FloatArray]]:  # noqa: ANN401
    """The rings of each polygon in a geometry. Some converters leave one as a closed line."""
    kind = geometry["type"] if geometry else None
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from outlines(member, tagged_building)
    elif kind in ("Polygon", "MultiPolygon"):
        given = geometry["coordinates"]
        for polygon in filter(None, [given] if kind == "Polygon" else given):
            yield [_ring(ring) for ring in polygon]
    elif kind == "LineString" and tagged_building:
        line = geometry["coordinates"]
        yield from [[_ring(line)]] if line[0] == line[-1] else []


def _ring(corners: list[list[float]]) -> FloatArray:
    ring = np.array([corner[:2] for corner in corners], dtype=float)
    if ring.shape[1:] != (2,) or len(ring) < 3 or not np.isfinite(ring).all():
        raise ValueError
    return ring
