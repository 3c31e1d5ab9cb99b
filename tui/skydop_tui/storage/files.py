"""Reading and writing whole files, with failures raised as SkydopError."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from skydop_engine.errors import SkydopError


def read_bytes(path: Path, limit_mb: int) -> bytes:
    limit = limit_mb << 20
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limit
            content = b"" if too_large else file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise SkydopError(f"cannot read {path}: {cause(error)}") from None
    if too_large or len(content) > limit:
        raise SkydopError(f"{path} is larger than the limit of {limit_mb} MB")
    return content


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write through a temporary file, so that an interruption leaves the old or the new content."""
    target = Path(os.path.realpath(path))  # A link into a shared folder stays a link.
    draft = target.with_name(f".{os.getpid()}-{os.urandom(4).hex()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(content if isinstance(content, bytes) else content.encode())
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise SkydopError(f"cannot write {path}: {cause(error)}") from None


def write_new(path: Path, text: str) -> None:
    if exists(path):
        raise SkydopError(f"{path} exists already; remove it first, or choose another name")
    write_atomically(path, text)


def exists(path: Path) -> bool:
    """Whether a path exists. Unlike Path.exists, it never raises, even for too long a name."""
    return os.path.lexists(path)


def is_file(path: Path) -> bool:
    """Whether a path leads to a regular file. Unlike Path.is_file, it never raises."""
    return os.path.isfile(path)  # noqa: PTH113


def files_in(folder: Path, suffix: str) -> list[Path]:
    try:
        paths = sorted(folder.iterdir())
    except FileNotFoundError, NotADirectoryError:
        return []
    except OSError as error:
        raise SkydopError(f"cannot read {folder}: {cause(error)}") from None
    return [path for path in paths if path.suffix.lower() == suffix and path.name[0] != "."]


def cause(error: Exception) -> str:
    """An error in a few words. That of a damaged zip file may quote kilobytes of it."""
    return (str(getattr(error, "strerror", None) or error) or "it is damaged").lower()[:120]


def remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise SkydopError(f"cannot remove {path}: {cause(error)}") from None
