"""Finding the header among a file's rows, and splitting it into headings."""

import re
from enum import IntEnum
from typing import NamedTuple

from skydop_engine.masks.formats.headings import (
    BRACKETS,
    Quantity,
    headings_of,
    is_units_row,
    joined_into_headings,
)
from skydop_engine.masks.formats.rows import DELIMITERS, TextRow, cells_of

# The start of a line like "Observer: J. Smith" or "height = 2". The group is its key.
SETTING = re.compile(r'\s*"?([^\W\d][^,;\t:=]*)[:=]')
_COMMENT_SIGN = re.compile(r'^\s*("?)[#%/]+[ \t]*(?![,;])')
_MOST_ROWS_TRIED = 200
_MOST_WORDS_IN_A_HEADING = 3

# Within brackets a delimiter belongs to a legend, so a private-use character stands in for it.
_HIDE_DELIMITERS = {ord(delimiter): 0xE000 + ord(delimiter) for delimiter in DELIMITERS}
_SHOW_DELIMITERS = {stand_in: code for code, stand_in in _HIDE_DELIMITERS.items()}


class HeaderRow(NamedTuple):
    """A header's index among the file's rows, and the text of each heading."""

    position: int
    texts: list[str]


class _Evidence(IntEnum):
    """How strongly a row looks like the header."""

    NONE = 0
    JUST_ABOVE_READINGS = 1
    NAMES_IN_A_COMMENT = 2
    NAMES = 3


def find_header(rows: list[TextRow], readings: list[int]) -> HeaderRow | None:
    """The likeliest header, and of equals the nearest to the readings, which are given by index."""
    middle = readings[len(readings) // 2]
    typical = rows[middle]

    best = None
    best_evidence = _Evidence.NONE
    for index in _candidates(rows, readings, middle):
        texts = heading_texts(rows[index], typical.delimiter)
        evidence = _evidence(rows[index], texts, typical, just_above=index + 1 == readings[0])
        # A header that is repeated further down counts from its first place.
        repeats_best = best is not None and texts == best.texts and index < middle
        if evidence > best_evidence or (evidence == best_evidence and repeats_best):
            best = HeaderRow(index, texts)
            best_evidence = evidence
    return best


def heading_texts(row: TextRow, data_delimiter: str) -> list[str]:
    """A row read as a header, whose delimiter may differ from that of the data."""
    text = row.written.rstrip()
    if row.is_comment:
        text = _COMMENT_SIGN.sub(r"\1", text)
    text = BRACKETS.sub(lambda legend: legend[0].translate(_HIDE_DELIMITERS), text)
    return [cell.translate(_SHOW_DELIMITERS) for cell in _header_cells(text, data_delimiter)]


def _header_cells(text: str, data_delimiter: str) -> list[str]:
    """Split a header. Spaces are tried last, since a heading may have several words."""
    for delimiter in data_delimiter.strip(" ") + ";|,\t":
        if len(cells_of(text.strip(), delimiter)) > 1:
            return cells_of(text.strip("|"), delimiter)
    return joined_into_headings(cells_of(text, " "))


def _candidates(rows: list[TextRow], readings: list[int], middle: int) -> list[int]:
    """The indices of the rows that may be the header, from the middle reading upwards.

    The row after the last reading comes last. Sorting a spreadsheet may have put the header there.
    """
    taken = set(readings)
    above = [index for index in range(middle, -1, -1) if index not in taken]
    candidates = above[:_MOST_ROWS_TRIED]

    after_last = readings[-1] + 1
    if after_last < len(rows) and not rows[after_last].is_comment:
        candidates.append(after_last)
    return candidates


def _evidence(row: TextRow, texts: list[str], typical: TextRow, *, just_above: bool) -> _Evidence:
    """Judge a row, split into `texts`, as the header of readings like `typical`."""
    names = [text for text in texts if text]
    if len(names) < 2 or len(row.numeric_columns) > 1 or is_units_row(texts):
        return _Evidence.NONE

    headings = headings_of(names)
    understood = sum(heading.is_understood for heading in headings)
    has_azimuth = any(heading.quantity is Quantity.AZIMUTH for heading in headings)
    has_unit = any(heading.has_unit for heading in headings)
    only_spaces = not re.search(r"[,;|\t]", row.written.strip())
    fits = _fits(texts, typical)

    is_setting = SETTING.match(row.written.lstrip("#%/"))
    if is_setting and not (fits and has_azimuth):
        return _Evidence.NONE

    # Words parted only by spaces may be a sentence, unless each of them is understood.
    is_list_of_names = has_azimuth and (understood == len(names) or not only_spaces)
    if understood > 1 and (fits or is_list_of_names):
        if not row.is_comment:
            return _Evidence.NAMES
        if has_azimuth and not any(_is_wordy(text) for text in names):
            return _Evidence.NAMES_IN_A_COMMENT
        return _Evidence.NONE

    if not just_above or row.is_comment or row.numeric_columns or understood == 0:
        return _Evidence.NONE
    if only_spaces and not (fits and (has_azimuth or has_unit)):
        return _Evidence.NONE
    return _Evidence.JUST_ABOVE_READINGS


def _fits(texts: list[str], typical: TextRow) -> bool:
    """Whether a header has one heading for each cell, filled cell or number of a reading."""
    if len(texts) == len(typical.cells):
        return True
    names = [text for text in texts if text]
    return len(names) in (len(typical.filled_cells), len(typical.numeric_columns))


def _is_wordy(text: str) -> bool:
    """Whether a text is too long for a heading, even without what it has in brackets."""
    before_brackets = re.sub(r"[(\[].*", "", text)
    return len(before_brackets.split()) > _MOST_WORDS_IN_A_HEADING
