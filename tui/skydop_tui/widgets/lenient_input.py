"""Keys from a terminal that does not speak UTF-8."""

import codecs
import sys
from functools import partial


def accept_latin_1() -> None:
    """Textual crashes on a byte that is not UTF-8, such as a Latin-1 degree sign.

    It has no setting for this, so its decoder is swapped for one that takes such bytes as Latin-1.
    """
    if sys.platform == "win32":
        return
    from textual.drivers import linux_driver

    codecs.register_error("skydop-latin-1", _as_latin_1)
    vars(linux_driver)["getincrementaldecoder"] = lambda encoding: partial(
        codecs.getincrementaldecoder(encoding), errors="skydop-latin-1"
    )


def _as_latin_1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end
