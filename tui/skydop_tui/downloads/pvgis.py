"""Asking the European Commission's PVGIS for the horizon of a place."""

import os
from concurrent.futures import Future, wait
from threading import Thread
from urllib.parse import urlsplit

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import Job, finished
from skydop_engine.masks.formats.options import HorizonOptions
from skydop_engine.masks.horizon_file import interpret_horizon
from skydop_engine.masks.obstacles import Layer, Origin
from skydop_engine.masks.surroundings.crests import Found
from skydop_tui.downloads.download import TIMEOUT_S, download

ADDRESS = "https://re.jrc.ec.europa.eu/api/v5_3/printhorizon"


def pvgis_horizon(site: Observer, antenna_m: float) -> Job[Found]:
    """Make one request. The answer has no distances, so it is the same for every antenna."""
    address = os.environ.get("SKYDOP_PVGIS_URL") or ADDRESS
    try:
        parts = urlsplit(address)
        host = parts.hostname if parts.scheme in ("http", "https") else None
    except ValueError:
        host = None
    if not host:
        raise SkydopError("SKYDOP_PVGIS_URL must be an http or https address")
    latitude, longitude = f"{site.latitude_deg:.5f}", f"{site.longitude_deg:.5f}"
    query = f"{parts.query}&lat={latitude}&lon={longitude}&outputformat=json".lstrip("&")
    try:
        content = yield from _answer(parts._replace(query=query).geturl())
        if content.lstrip().startswith(b"<"):
            raise SkydopError("a web page came instead; the network may want you to log in")
        if b"H_hor" not in content:
            raise SkydopError("the answer holds no horizon")
        horizon = interpret_horizon(content, "the answer", HorizonOptions(gap="join"))
        if horizon.gaps_deg or len(horizon.readings_deg) < 8:
            raise SkydopError("the answer holds only part of a horizon")
    except SkydopError as error:
        raise SkydopError(f"cannot get the horizon from PVGIS at {host}: {error}") from None
    points = tuple(sorted({(az % 360, el) for az, el in horizon.readings_deg}))
    note = (
        f"the coordinates {latitude}, {longitude} were sent to PVGIS at {host}; its horizon has "
        "hills and mountains, but no banks, trees or buildings"
    )
    return Found(Layer(Origin.TERRAIN, points, antenna_m, "PVGIS", name="terrain"), [note])


def _answer(address: str) -> Job[bytes]:
    """Download in a thread, since one step of a job must not wait for the network."""
    answer: Future[bytes] = Future()

    def ask() -> None:
        try:
            answer.set_result(finished(download(address, TIMEOUT_S))[0])
        except Exception as error:  # noqa: BLE001 - raised again by `result`
            answer.set_exception(error)

    Thread(target=ask, daemon=True).start()
    while not wait([answer], timeout=0.01).done:
        yield 0.5
    return answer.result()
