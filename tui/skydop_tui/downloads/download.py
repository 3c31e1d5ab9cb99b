"""Fetching orbits into the cache, and the one way in which skydop downloads anything."""

import html
import http.client
import re
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import urlsplit

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import HOUR_S
from skydop_engine.jobs import Job, part
from skydop_engine.orbits.formats.faults import CutOffWarning
from skydop_engine.orbits.identity.metadata import Metadata
from skydop_engine.text import decode
from skydop_tui import __version__
from skydop_tui.notation.durations import Precision, format_duration
from skydop_tui.notation.text import printable, quoted
from skydop_tui.storage import cache
from skydop_tui.storage.files import cause, exists, read_bytes, write_atomically
from skydop_tui.storage.orbits import Loaded, load_cached, parse_orbits, with_metadata

ADDRESSES = {
    "gnss": "https://celestrak.org/NORAD/elements/gp.php?GROUP=gnss&FORMAT=csv",
    "gps": "https://www.navcen.uscg.gov/sites/default/files/gps/almanac/current_yuma.alm",
    cache.METADATA: "https://files.igs.org/pub/station/general/igs_satellite_metadata.snx",
}
TIMEOUT_S = 20.0
LIMIT_MB = 64
# CelesTrak updates this often, and blocks an IP address that asks more. A classroom shares one.
_MIN_INTERVAL_S = 2 * HOUR_S
_DEADLINE_TIMEOUTS = 30  # A whole download may take this many timeouts, so a trickle ends too.
_TYPICAL_SIZE_BYTES = 40_000
_ERROR_PAGE_BYTES = 1 << 15
_LONGEST_EXPLANATION = 400


class Fetched(NamedTuple):
    """Fetched orbits and their cache name. `note` says why the cached copy was used, if it was."""

    name: str
    loaded: Loaded
    note: str | None


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """Turns a redirect into an HTTPError instead of following it."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


def fetch(source: str, timeout_s: float = TIMEOUT_S, force: bool = False) -> Job[Fetched]:
    """Download orbits and, beside `gnss`, the satellite metadata, with one request for each."""
    if cache.cache_name(source) != "gnss" or cache.METADATA not in ADDRESSES:
        return (yield from _fetch_one(source, timeout_s, force))
    fetched = yield from part(_fetch_one(source, timeout_s, force), 0, 0.5)
    sources, warnings = fetched.loaded
    try:
        yield from part(_fetch_one(cache.METADATA, timeout_s, force), 0.5, 1)
    except SkydopError as error:
        bare = not exists(cache.cached_path(cache.METADATA))
        lack = "the catalogue works, but some satellites go by catalogue numbers and spares count: "
        warnings = [*warnings, f"{lack * bare}{error}"]
    return fetched._replace(loaded=with_metadata(source, (sources, warnings)))


def _fetch_one(source: str, timeout_s: float, force: bool) -> Job[Fetched]:
    """Download one file. The cache is replaced only if it is whole and parses."""
    name, address, path = cache.cache_name(source), _address(source), cache.cached_path(source)
    ago_s = cache.since_last_request_s(source)
    rate_limited = name in ADDRESSES or _is_celestrak(address)
    if rate_limited and not force and 0 <= ago_s < _MIN_INTERVAL_S:
        failure = cache.last_failure(source)
        note = (
            f"{name} was last asked for {format_duration(ago_s, Precision.ROUGH)} ago"
            f"{f', when {failure}' if failure else ''}; providers block those who ask often, so "
            f"{_retry_advice(source, ago_s)}"
        )
        if not exists(path):
            raise SkydopError(note)
        return Fetched(name, load_cached(source), note)
    answered = False

    def note_answer() -> None:
        nonlocal answered
        answered = True
        cache.note_request(source)

    try:
        content, measured = yield from download(address, timeout_s, note_answer)
        loaded = parse_orbits(content, name)
        _require_whole(source, content, loaded, measured)
    except SkydopError as error:
        message = f"cannot fetch {source}: {error}"
        if exists(path):
            message += "; the cached copy is kept"
        if answered:
            cache.note_request(source, str(error))
            message += f"; {_retry_advice(source, 0)}" * rate_limited
        raise SkydopError(message) from None
    write_atomically(path, content)
    return Fetched(name, loaded, None)


def _retry_advice(source: str, ago_s: float) -> str:
    typed = f'"{source}"' if cache.is_url(source) else source
    wait = format_duration(_MIN_INTERVAL_S - ago_s, Precision.ROUGH)
    return f"try again in {wait}, or sooner with 'skydop fetch {typed} --force'"


def _require_whole(source: str, content: bytes, loaded: Loaded, measured: bool) -> None:
    """Refuse a download of the wrong kind, or one that shows signs of having been cut off.

    Unless it was `measured`, a dropped connection looks like its end (RFC 9112, 6.3), so one sign
    is enough. A server can also hold half a file, which takes two signs to tell from a small one.
    """
    (sources, warnings), name = loaded, cache.cache_name(source)
    if cut := [warning for warning in warnings if isinstance(warning, CutOffWarning)]:
        raise SkydopError(cut[0])
    if name in ADDRESSES and isinstance(sources[0], Metadata) != (name == cache.METADATA):
        raise SkydopError("the server sent another kind of file")
    try:
        before = read_bytes(cache.cached_path(source), LIMIT_MB)
        old_sources, old_warnings = parse_orbits(before, name)
    except SkydopError:
        return  # There is no good copy to protect.
    old, new = ([s.id for one in some for s in one.satellites] for some in (old_sources, sources))
    damaged = len(warnings) > len(old_warnings)
    shorter = len(content) < len(before.rstrip()) and before.startswith(content)
    shorter |= len(new) < len(old) and old[-1] not in new
    if (damaged and shorter) if measured else (damaged or shorter):
        sign = warnings[-1] if damaged else "it ends sooner than the cached copy"
        raise SkydopError(
            f"the download seems cut off: {sign}; to take it anyway, "
            f"first delete {cache.cached_path(source)}"
        )


def _is_celestrak(address: str) -> bool:
    return "celestrak" in (urlsplit(address).hostname or "").split(".")


def _address(source: str) -> str:
    if source.lower() in ADDRESSES:
        return ADDRESSES[source.lower()]
    try:
        parts = urlsplit(source)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise SkydopError(f"{quoted(source)} is not gnss, gps or an http or https address")
    if _is_celestrak(source) and parts.query and "format=" not in parts.query.lower():
        return f"{source}&FORMAT=csv"
    return source


def download(
    address: str, timeout_s: float, on_answer: Callable[[], None] = lambda: None
) -> Job[tuple[bytes, bool]]:
    """The content, and whether the server marked its end with a length or a last chunk."""
    opener = urllib.request.build_opener(_NoRedirects)
    request = urllib.request.Request(address, headers={"User-Agent": f"skydop/{__version__}"})
    allowed_s = _DEADLINE_TIMEOUTS * timeout_s
    deadline_s, content = time.monotonic() + allowed_s, bytearray()
    too_large = SkydopError(f"it is larger than the limit of {LIMIT_MB} MB")
    try:
        with opener.open(request, timeout=timeout_s) as response:
            on_answer()
            if response.status != 200:
                raise SkydopError(f"the server answered {response.status} {response.reason}")
            size, chunked = response.length, response.chunked
            if (size or 0) > LIMIT_MB << 20:
                raise too_large
            while piece := response.read1(1 << 16):
                content += piece
                if len(content) > LIMIT_MB << 20:
                    raise too_large
                if time.monotonic() > deadline_s:
                    raise SkydopError(
                        f"it did not end within {format_duration(allowed_s, Precision.ROUGH)}"
                    )
                yield len(content) / (size or len(content) + _TYPICAL_SIZE_BYTES)
    except urllib.error.HTTPError as error:
        with error:
            on_answer()
            raise SkydopError(_refusal(error)) from None
    except SkydopError:
        raise
    except http.client.IncompleteRead:
        raise SkydopError(f"the download was cut off after {len(content):,} bytes") from None
    except (OSError, http.client.HTTPException, ValueError) as error:
        raise SkydopError(_failure(error, timeout_s)) from None
    if size is not None and len(content) < size:
        raise SkydopError(f"the download was cut off after {len(content):,} of {size:,} bytes")
    return bytes(content), size is not None or chunked


def _refusal(error: urllib.error.HTTPError) -> str:
    """An answer other than 200, with whatever the server says of its reason and of retrying."""
    text = f"the server answered {error.code} {error.reason}".rstrip()
    if location := error.headers["Location"]:
        return printable(f"{text}, pointing to {location}; skydop follows no redirect")
    if words := _explanation(error):
        text += f', saying "{words}"'
    if after := (error.headers["Retry-After"] or "").strip()[:40]:  # Seconds, or a date.
        wait = (
            f"for {format_duration(int(after), Precision.ROUGH)}"
            if after.isdecimal()
            else f"until {after}"
        )
        text += f", and asked to be left alone {wait}"
    return printable(text)


def _explanation(error: urllib.error.HTTPError) -> str:
    """The start of the text of an error page, without its markup; empty if it is not text."""
    content, deadline_s = b"", time.monotonic() + 2
    with suppress(OSError, http.client.HTTPException):
        while len(content) < _ERROR_PAGE_BYTES and time.monotonic() < deadline_s:
            if not (piece := error.read1(_ERROR_PAGE_BYTES)):
                break
            content += piece
    text = decode(content)
    if "\0" in text:
        return ""
    if text.lstrip().startswith("<") or error.headers.get_content_type() == "text/html":
        text = re.sub(r"(?is)<(head|script|style)\b.*?(</\1\s*>|\Z)|<[^<>]*>", " ", text)
        text = html.unescape(text)
    elif message := re.match(r'(?s)\s*\{.*?"message"\s*:\s*"((?:[^"\\]|\\.)*)"', text):
        text = message[1]  # As PVGIS explains itself.
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_EXPLANATION else f"{text[:_LONGEST_EXPLANATION]}..."


def _failure(error: Exception, timeout_s: float) -> str:
    """Why no whole answer came, in plain words."""
    reason = error.reason if isinstance(error, urllib.error.URLError) else error
    if isinstance(reason, TimeoutError):
        return f"it timed out: nothing came for {timeout_s:g} s"
    if isinstance(reason, ssl.SSLCertVerificationError):
        return (
            f"the server's certificate cannot be trusted ({reason.verify_message.rstrip('.')}); "
            "check this computer's date, and if your network inspects traffic or Python has no "
            "certificates, set SSL_CERT_FILE to a file of those that you trust"
        )
    if isinstance(reason, ssl.SSLError):
        return "the secure connection failed; the server may not speak https, or it was cut off"
    return printable(cause(reason) if isinstance(reason, Exception) else str(reason))
