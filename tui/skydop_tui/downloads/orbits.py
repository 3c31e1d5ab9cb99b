"""Fetching orbits into the cache, without asking a provider too often or losing a good copy."""

from typing import NamedTuple
from urllib.parse import urlsplit

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import HOUR_S
from skydop_engine.jobs import Job, part
from skydop_engine.orbits.formats.faults import CutOffWarning
from skydop_engine.orbits.formats.orbit_file import read_orbit_sources
from skydop_engine.orbits.identity.metadata import Metadata
from skydop_engine.orbits.protocol import Orbits
from skydop_tui.downloads.download import LIMIT_MB, TIMEOUT_S, Download, download, http_host
from skydop_tui.notation.durations import Precision, format_duration
from skydop_tui.notation.text import quoted
from skydop_tui.storage import cache
from skydop_tui.storage.files import exists, read_bytes, write_atomically
from skydop_tui.storage.orbits import Loaded, load_cached, with_metadata

ADDRESSES = {
    "gnss": "https://celestrak.org/NORAD/elements/gp.php?GROUP=gnss&FORMAT=csv",
    "gps": "https://www.navcen.uscg.gov/sites/default/files/gps/almanac/current_yuma.alm",
    cache.METADATA: "https://files.igs.org/pub/station/general/igs_satellite_metadata.snx",
}
# CelesTrak updates this often, and blocks an IP address that asks more. A classroom shares one.
_MIN_INTERVAL_S = 2 * HOUR_S


class Fetched(NamedTuple):
    """Fetched orbits and their cache name. `note` says why the cached copy was used, if it was."""

    name: str
    loaded: Loaded
    note: str | None


def fetch(source: str, timeout_s: float = TIMEOUT_S, force: bool = False) -> Job[Fetched]:
    """Download orbits and, beside `gnss`, the satellite metadata, with one request for each."""
    if cache.cache_name(source) != "gnss" or cache.METADATA not in ADDRESSES:
        return (yield from _fetch_one(source, timeout_s, force=force))

    fetched = yield from part(_fetch_one(source, timeout_s, force=force), 0, 0.5)
    sources, warnings = fetched.loaded
    try:
        yield from part(_fetch_one(cache.METADATA, timeout_s, force=force), 0.5, 1)
    except SkydopError as error:
        warnings = [*warnings, _metadata_warning(error)]
    return fetched._replace(loaded=with_metadata(source, (sources, warnings)))


def _metadata_warning(error: SkydopError) -> str:
    if exists(cache.cached_path(cache.METADATA)):
        return str(error)
    return (
        "the catalogue works, but some satellites go by catalogue numbers and spares count: "
        f"{error}"
    )


def _fetch_one(source: str, timeout_s: float, *, force: bool) -> Job[Fetched]:
    """Download one file. The cache is replaced only if it is whole and parses."""
    name = cache.cache_name(source)
    address = _address(source)
    path = cache.cached_path(source)

    rate_limited = name in ADDRESSES or _is_celestrak(address)
    ago_s = cache.since_last_request_s(source)
    if rate_limited and not force and 0 <= ago_s < _MIN_INTERVAL_S:
        return _cached_instead(source, ago_s)

    answered = False

    def note_answer() -> None:
        nonlocal answered
        answered = True
        cache.note_request(source)

    try:
        received = yield from download(address, timeout_s, note_answer)
        loaded = read_orbit_sources(received.content, name)
        _require_whole(source, received, loaded)
    except SkydopError as error:
        clauses = [f"cannot fetch {source}: {error}"]
        if exists(path):
            clauses.append("the cached copy is kept")
        if answered:
            cache.note_request(source, str(error))
        if answered and rate_limited:
            clauses.append(_retry_advice(source, ago_s=0))
        raise SkydopError("; ".join(clauses)) from None

    write_atomically(path, received.content)
    return Fetched(name, loaded, None)


def _cached_instead(source: str, ago_s: float) -> Fetched:
    """The cached copy of a source that was asked for too lately. Raises if there is none."""
    name = cache.cache_name(source)
    note = f"{name} was last asked for {format_duration(ago_s, Precision.ROUGH)} ago"
    if failure := cache.last_failure(source):
        note += f", when {failure}"
    note += f"; providers block those who ask often, so {_retry_advice(source, ago_s)}"

    if not exists(cache.cached_path(source)):
        raise SkydopError(note)
    return Fetched(name, load_cached(source), note)


def _retry_advice(source: str, ago_s: float) -> str:
    typed = f'"{source}"' if cache.is_url(source) else source
    wait = format_duration(_MIN_INTERVAL_S - ago_s, Precision.ROUGH)
    return f"try again in {wait}, or sooner with 'skydop fetch {typed} --force'"


def _require_whole(source: str, received: Download, loaded: Loaded) -> None:
    """Refuse a download that is of the wrong kind, or that seems to have been cut off."""
    sources, warnings = loaded
    for warning in warnings:
        if isinstance(warning, CutOffWarning):
            raise SkydopError(warning)

    name = cache.cache_name(source)
    wants_metadata = name == cache.METADATA
    if name in ADDRESSES and isinstance(sources[0], Metadata) != wants_metadata:
        raise SkydopError("the server sent another kind of file")

    if sign := _sign_of_a_cut(source, received, loaded):
        raise SkydopError(
            f"the download seems cut off: {sign}; to take it anyway, "
            f"first delete {cache.cached_path(source)}"
        )


def _sign_of_a_cut(source: str, received: Download, loaded: Loaded) -> str | None:
    """What suggests, beside the cached copy, that a download was cut off, if anything does.

    There are two signs: new damage, and an earlier end. If the server did not mark the end, a
    dropped connection looks like it (RFC 9112, 6.3), so one sign is enough. If it did, the server
    may still hold half a file, which takes both signs to tell from a small one.
    """
    sources, warnings = loaded
    try:
        old_content = read_bytes(cache.cached_path(source), LIMIT_MB)
        old_sources, old_warnings = read_orbit_sources(old_content, cache.cache_name(source))
    except SkydopError:
        return None  # There is no good copy to protect.

    content = received.content
    is_start_of_old = len(content) < len(old_content.rstrip()) and old_content.startswith(content)
    old_ids, new_ids = _satellite_ids(old_sources), _satellite_ids(sources)
    lacks_last_satellite = len(new_ids) < len(old_ids) and old_ids[-1] not in new_ids
    ends_sooner = is_start_of_old or lacks_last_satellite
    newly_damaged = len(warnings) > len(old_warnings)

    if received.end_marked and not (newly_damaged and ends_sooner):
        return None
    if newly_damaged:
        return warnings[-1]
    return "it ends sooner than the cached copy" if ends_sooner else None


def _satellite_ids(sources: list[Orbits]) -> list[str]:
    return [satellite.id for source in sources for satellite in source.satellites]


def _is_celestrak(address: str) -> bool:
    return "celestrak" in (urlsplit(address).hostname or "").split(".")


def _address(source: str) -> str:
    """The URL to ask for a source, which is a provider's short name or a URL itself."""
    if source.lower() in ADDRESSES:
        return ADDRESSES[source.lower()]
    if http_host(source) is None:
        raise SkydopError(f"{quoted(source)} is not gnss, gps or an http or https address")

    query = urlsplit(source).query
    if _is_celestrak(source) and query and "format=" not in query.lower():
        return f"{source}&FORMAT=csv"
    return source
