"""What the environment says about the terminal."""

import os
import struct
import sys
from contextlib import suppress
from pathlib import Path

USUAL_CELL_ASPECT = 2.0
_COLOURLESS_TERMINALS = ("vt100", "vt102", "vt220", "dumb")
_ASCII_TERMINALS = (*_COLOURLESS_TERMINALS, "linux", "ansi", "cons25")
_BCE_TERMINALS = ("xterm", "tmux", "linux", "putty", "alacritty", "foot")
_COERCED_LOCALES = ("C.UTF-8", "C.utf8", "UTF-8")


def needs_ascii() -> bool:
    """True on a console without braille, and in a locale that is not UTF-8."""
    if is_served():  # A browser shows it, whatever the server's terminal is.
        return False
    if _terminal() in _ASCII_TERMINALS:
        return True
    if "utf" not in (getattr(sys.stdout, "encoding", None) or "utf-8").lower():
        return True
    if sys.platform == "win32":
        return False
    name = _locale_name()
    if name in ("", "C", "POSIX"):  # It names no character set, so the user's own word decides.
        return not _utf8_asked_for()
    return "." in name and "utf" not in name.lower()


def _utf8_asked_for() -> bool:
    """Whether the user has turned on Python's UTF-8 mode, which the C locale does by itself."""
    return bool(sys.flags.utf8_mode and (os.environ.get("PYTHONUTF8") or "utf8" in sys._xoptions))


def _locale_name() -> str:
    """The locale that the user has set for characters."""
    ctype, language = os.environ.get("LC_CTYPE"), os.environ.get("LANG", "")
    # In the C locale Python sets LC_CTYPE itself (PEP 538), which says nothing of the terminal.
    # UTF-8 mode betrays that (PEP 540), until it becomes the default in 3.15 (PEP 686).
    coerced = ctype in _COERCED_LOCALES and sys.flags.utf8_mode
    if coerced and (sys.version_info < (3, 15) or language or _started_without(ctype)):
        ctype = None
    return os.environ.get("LC_ALL") or ctype or language


def _started_without(ctype: str | None) -> bool:
    """Linux keeps the environment as it was before Python changed it."""
    if sys.platform == "linux":
        with suppress(OSError):
            at_start = Path("/proc/self/environ").read_bytes().split(b"\0")
            return f"LC_CTYPE={ctype}".encode() not in at_start
    return False


def no_colour() -> bool:
    return bool(os.environ.get("NO_COLOR")) or _terminal() in _COLOURLESS_TERMINALS


def _terminal() -> str:
    return os.environ.get("TERM", "").removeprefix("screen.").partition("-")[0]


def erases_in_colour() -> bool:
    """Whether clearing fills the screen with the current background (BCE). Not in GNU screen."""
    return os.environ.get("TERM", "").startswith(_BCE_TERMINALS)


def is_served() -> bool:
    """Whether Textual is told to use a driver of another kind, as textual-serve does."""
    return bool(os.environ.get("TEXTUAL_DRIVER"))


def is_remote() -> bool:
    return "SSH_CONNECTION" in os.environ or "SSH_TTY" in os.environ


def has_terminal() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def cell_aspect() -> float:
    """A cell's height over its width, where the terminal reports believable pixel sizes."""
    if sys.platform == "win32":
        return USUAL_CELL_ASPECT
    import fcntl
    import termios

    try:
        size = fcntl.ioctl(1, termios.TIOCGWINSZ, bytes(8))
    except OSError:
        return USUAL_CELL_ASPECT
    rows, columns, width_px, height_px = struct.unpack("HHHH", size)
    # SSH clients that know no better report 640 × 480.
    if not (rows and columns and width_px and height_px) or (width_px, height_px) == (640, 480):
        return USUAL_CELL_ASPECT
    aspect: float = (height_px // rows) / max(width_px // columns, 1)
    return aspect if 1.5 <= aspect <= 2.6 else USUAL_CELL_ASPECT
