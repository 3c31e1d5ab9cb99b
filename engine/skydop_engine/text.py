"""Decoding of text files, in any encoding that editors and shells commonly save."""

import codecs
import re
from contextlib import suppress

HTML = r"(?i)\A\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)"
"""The start of a web page."""

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark begins this one.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD_BYTES = 200  # Enough to tell an encoding by.
_MOST_GUESSES = 200_000
_UNREADABLE = "\N{REPLACEMENT CHARACTER}"
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
_PRINTABLE_ASCII = bytes(range(32, 127))
_XML_ENCODING = rb"""(?i)\s*<\?xml[^>]*encoding\s*=\s*["']([-\w]+)"""
_ESCAPED_BYTES = "[\udc80-\udcff]+"  # What "surrogateescape" makes of bytes that are not UTF-8.
# Degree signs in the DOS, Macintosh, Japanese and Chinese code pages.
_OTHER_DEGREE_SIGNS = (b"\xf8", b"\xa1", b"\x81\x8b", b"\xa1\xe3")


def decode(content: bytes, *, guess: bool = True) -> str:
    """Decode to text with plain spaces and line ends, and no byte-order mark.

    Bytes that are not UTF-8 are in the encoding that an XML file declares, or else are taken for
    Windows-1252. Where that could change a number, or without `guess`, they become U+FFFD instead.
    """
    encoding = encoding_of(content)
    text = content.decode(encoding, errors="replace")
    if guess and encoding == "utf-8" and 0 < text.count(_UNREADABLE) < _MOST_GUESSES:
        text = _as_declared(content) or _with_guesses(content)

    text = text.replace(_BYTE_ORDER_MARK, "").replace("\N{NO-BREAK SPACE}", " ")
    text = text.removesuffix(_DOS_END_OF_FILE)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text


def failed_download(start: str) -> str | None:
    """What a file is, as the rest of a sentence, if it is what a failed download leaves."""
    if re.match(HTML, start):
        return "is an HTML page; the server that it came from may want you to log in"
    return None if start.strip() else "is empty"


def encoding_of(content: bytes) -> str:
    """The Unicode encoding that the first bytes of a text suggest."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding

    # Without a byte-order mark, mostly Latin text has three zeros in every four bytes of UTF-32,
    # and a zero in every other byte of UTF-16.
    head = content[:_HEAD_BYTES]
    if head.count(0) > 0.7 * len(head):
        for offset, encoding in ((0, "utf-32-le"), (3, "utf-32-be")):
            low_bytes = head[offset::4]
            if low_bytes and 0 not in low_bytes:
                return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high_bytes = head[offset::2]
        if high_bytes.count(0) > 0.4 * len(head):
            return encoding
    return "utf-8"


def _as_declared(content: bytes) -> str | None:
    """The text of an XML file in its declared encoding, if that is true and leaves ASCII alone."""
    declared = re.match(_XML_ENCODING, content[:_HEAD_BYTES])
    if declared is None:
        return None
    encoding = declared[1].decode()
    with suppress(LookupError, ValueError):
        if _PRINTABLE_ASCII.decode().encode(encoding) == _PRINTABLE_ASCII:
            return content.decode(encoding)
    return None


def _with_guesses(content: bytes) -> str:
    """The text as UTF-8, with a guess for each run of bytes that is not."""
    return re.sub(_ESCAPED_BYTES, _guessed, content.decode(errors="surrogateescape"))


def _guessed(run: re.Match[str]) -> str:
    """A run of bytes as Windows-1252, unless it could be a part of a number."""
    raw = run[0].encode(errors="surrogateescape")
    guess = raw.decode("cp1252", errors="replace")
    before = run.string[run.start() - 1 : run.start()]
    next_two = run.string[run.end() : run.end() + 2]
    after = next_two[:1]

    if guess in ("°", "º"):
        safe = True
    elif guess.isspace():
        splits_number = re.fullmatch(r"[-+0-9.,][0-9.,]", before + after)
        safe = not splits_number
    elif raw in _OTHER_DEGREE_SIGNS:
        safe = before.isalpha() or after.isalpha()
    else:  # A dash, a superscript or a fraction could be read as a part of a number.
        touches_number = before.isdigit() or re.match(r"[.,]?[0-9]", next_two)
        safe = guess.isalpha() or before.isalpha() or not touches_number
    return guess if safe else _UNREADABLE * len(raw)
