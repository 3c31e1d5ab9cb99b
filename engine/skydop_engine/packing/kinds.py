"""The kinds of packing, which are known by a file's first bytes and never by its name."""

from enum import StrEnum

SIGNATURE_BYTES = 512
"""How much of a file's start `packing_of` needs. It is the length of a tar header."""


class Packing(StrEnum):
    """A value is the name to show."""

    GZIP = "gzip"
    BZIP2 = "bzip2"
    XZ = "xz"
    ZSTD = "zstd"
    COMPRESS = ".Z"
    ZIP = "zip"
    TAR = "tar"


_SIGNATURES = {
    b"\x1f\x8b": Packing.GZIP,
    b"BZh": Packing.BZIP2,
    b"\xfd7zXZ": Packing.XZ,
    b"(\xb5/\xfd": Packing.ZSTD,
    # RFC 8878, 3.1.2: the sixteen kinds of skippable frame. pzstd begins a file with one.
    **{bytes([first]) + b"*M\x18": Packing.ZSTD for first in range(0x50, 0x60)},
    b"\x1f\x9d": Packing.COMPRESS,
    b"PK\x03\x04": Packing.ZIP,
    b"PK\x05\x06": Packing.ZIP,  # An empty one.
}
_UNSUPPORTED_SIGNATURES = {b"7z\xbc\xaf": "7-Zip", b"Rar!": "RAR"}
_TAR_MAGIC_OFFSET = 257  # POSIX.1-1988, the ustar header.


def packing_of(head: bytes) -> Packing | None:
    """How a file that starts with these bytes is packed, or None if it is not."""
    # A tar header pads its fields with zeros, which tells it from text that has the word there.
    if head.startswith(b"ustar", _TAR_MAGIC_OFFSET) and 0 in head[:SIGNATURE_BYTES]:
        return Packing.TAR
    for signature, packing in _SIGNATURES.items():
        if head.startswith(signature):
            return packing
    return None


def unsupported_packing_of(head: bytes) -> str | None:
    """The name of a file's packing, if it is a well-known one that skydop cannot undo."""
    for signature, name in _UNSUPPORTED_SIGNATURES.items():
        if head.startswith(signature):
            return name
    return None
