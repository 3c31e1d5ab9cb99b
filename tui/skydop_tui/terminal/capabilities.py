"""What the environment says about the terminal."""

import os
import struct
import sys
from pathlib import Path

# Windows has neither of these modules.
lazy import fcntl
lazy import termios

USUAL_CELL_ASPECT = 2.0
_LEAST_CELL_ASPECT, _MOST_CELL_ASPECT = 1.5, 2.6  # Any other is not believed.
_PLACEHOLDER_SIZE_PX = (640, 480)  # What SSH clients report when they do not know.
_WINDOW_SIZE = struct.Struct("HHHH")  # The `winsize` of ioctl_tty(2).
_STDOUT = 1

_COLOURLESS_TERMINALS = ("vt100", "vt102", "vt220", "dumb")
_ASCII_TERMINALS = (*_COLOURLESS_TERMINALS, "linux", "ansi", "cons25")
_BCE_TERMINALS = ("xterm", "tmux", "linux", "putty", "alacritty", "foot")
_COERCED_LOCALES = ("C.UTF-8", "C.utf8", "UTF-8")  # What Python puts in place of C (PEP 538).


def needs_ascii() -> bool:
    """True on a console without braille, and in a locale that is not UTF-8."""
    if is_served():  # A browser shows it, whatever the server's terminal is.
        return False
    if _terminal_family() in _ASCII_TERMINALS:
        return True

    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if "utf" not in encoding.lower():
        return True
    if sys.platform == "win32":
        return False

    locale_name = _locale_name()
    if locale_name in ("", "C", "POSIX"):  # These name no character set.
        return not _utf8_mode_asked_for()
    names_character_set = "." in locale_name
    return names_character_set and "utf" not in locale_name.lower()


def _utf8_mode_asked_for() -> bool:
    """Whether the user turned on Python's UTF-8 mode. The C locale also turns it on, unasked."""
    if not sys.flags.utf8_mode:
        return False
    return bool(os.environ.get("PYTHONUTF8")) or "utf8" in sys._xoptions


def _locale_name() -> str:
    """The locale that the user has set for characters."""
    ctype = os.environ.get("LC_CTYPE", "")
    language = os.environ.get("LANG", "")
    if _python_set_ctype(ctype, language):
        ctype = ""
    return os.environ.get("LC_ALL") or ctype or language


def _python_set_ctype(ctype: str, language: str) -> bool:
    """Whether Python set LC_CTYPE itself, as it does in the C locale (PEP 538).

    Then it says nothing of the terminal. Python also turns on UTF-8 mode there (PEP 540), but that
    is the default anyway (PEP 686), so it takes another sign as well.
    """
    if ctype not in _COERCED_LOCALES or not sys.flags.utf8_mode:
        return False
    return bool(language) or _started_without(ctype)


def _started_without(ctype: str) -> bool:
    """Whether the process is known to have started without this LC_CTYPE. Only Linux can tell."""
    if sys.platform != "linux":
        return False
    try:
        first_environment = Path("/proc/self/environ").read_bytes().split(b"\0")
    except OSError:
        return False
    return f"LC_CTYPE={ctype}".encode() not in first_environment


def no_colour() -> bool:
    """Whether the user has asked for no colour, or the terminal has none."""
    return bool(os.environ.get("NO_COLOR")) or _terminal_family() in _COLOURLESS_TERMINALS


def _terminal_family() -> str:
    """The terminal's name without its variant, such as "xterm" for "screen.xterm-256color"."""
    name = os.environ.get("TERM", "").removeprefix("screen.")
    return name.partition("-")[0]


def erases_in_colour() -> bool:
    """Whether clearing fills the screen with the current background (BCE). Not in GNU screen."""
    return os.environ.get("TERM", "").startswith(_BCE_TERMINALS) and not _in_gnu_screen()


def _in_gnu_screen() -> bool:
    """Whether GNU screen is in between. Its TERM can be changed, and tmux may use the same."""
    if os.environ.get("STY"):
        return True
    return os.environ.get("TERM", "").startswith("screen") and not os.environ.get("TMUX")


def has_true_colour() -> bool:
    """Whether COLORTERM claims 24-bit colour, and can be believed.

    GNU screen 4 inherits the variable, but takes the numbers of such a colour for attributes. The
    Linux console may have it from a login script, and has 16 colours.
    """
    if _in_gnu_screen() or _terminal_family() == "linux":
        return False
    return os.environ.get("COLORTERM", "").lower() in ("truecolor", "24bit")


def is_served() -> bool:
    """Whether Textual is told to use a driver of another kind, as textual-serve does."""
    return bool(os.environ.get("TEXTUAL_DRIVER"))


def is_remote() -> bool:
    """Whether the terminal is at the other end of an SSH connection."""
    return "SSH_CONNECTION" in os.environ or "SSH_TTY" in os.environ


def has_terminal() -> bool:
    """Whether all three standard streams are a terminal."""
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def size_is_known() -> bool:
    """Whether the kernel knows the terminal's size. On a serial line it does not."""
    try:
        return os.get_terminal_size(_STDOUT).columns > 0
    except OSError:
        return False


def cell_aspect() -> float:
    """A cell's height over its width: the usual, unless the terminal reports a believable one."""
    if sys.platform == "win32":
        return USUAL_CELL_ASPECT

    try:
        window_size = fcntl.ioctl(_STDOUT, termios.TIOCGWINSZ, bytes(_WINDOW_SIZE.size))
    except OSError:
        return USUAL_CELL_ASPECT

    rows, columns, width_px, height_px = _WINDOW_SIZE.unpack(window_size)
    if 0 in (rows, columns, width_px, height_px) or (width_px, height_px) == _PLACEHOLDER_SIZE_PX:
        return USUAL_CELL_ASPECT

    cell_height_px = height_px // rows
    cell_width_px = max(width_px // columns, 1)
    aspect: float = cell_height_px / cell_width_px
    if _LEAST_CELL_ASPECT <= aspect <= _MOST_CELL_ASPECT:
        return aspect
    return USUAL_CELL_ASPECT
