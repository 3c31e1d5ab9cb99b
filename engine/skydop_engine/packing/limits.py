"""What can go wrong in unpacking: a file is broken, or it unpacks to too much."""

from dataclasses import dataclass
from enum import Enum, auto

from skydop_engine.errors import SkydopError

_MB_PER_GB = 1024


class Breakage(Enum):
    CUT_OFF = auto()
    DAMAGED = auto()
    PART_UNREAD = auto()
    """What was read is whole, but there is more: stray bytes at the end, or a sparse file."""


class BrokenArchiveError(SkydopError):
    """A file cannot be unpacked any further. What came before is still of use."""

    def __init__(self, message: str, name: str, breakage: Breakage) -> None:
        super().__init__(message)
        self.name = name
        self.breakage = breakage

    @property
    def cut_off(self) -> bool:
        return self.breakage is Breakage.CUT_OFF


def cut_off_error(name: str) -> BrokenArchiveError:
    message = f"cannot read {name}, which is cut off or damaged: it ends too early"
    return BrokenArchiveError(message, name, Breakage.CUT_OFF)


def damage_error(name: str, verdict: str) -> BrokenArchiveError:
    """`verdict` is the rest of a sentence that begins with the name."""
    return BrokenArchiveError(f"{name} {verdict}", name, Breakage.DAMAGED)


@dataclass(frozen=True)
class UnpackLimits:
    """Guards against a small file that unpacks to fill the memory or the disk."""

    size_mb: int
    """The most that any file inside may unpack to."""
    files: int
    """The most files that may be inside, in all nested archives together."""
    depth: int = 3
    """The most layers of packing. A .tgz has two."""
    ratio: int | None = None
    """How many times its packed size a file may unpack to, beyond `any_ratio_bytes`."""
    any_ratio_bytes: int = 32 << 20
    scratch_mb: int | None = None
    """The most that may be copied to scratch space, if that is less than `size_mb`."""

    def require_size(self, name: str, unpacked_bytes: int) -> None:
        if unpacked_bytes <= self.size_mb << 20:
            return
        gigabytes, megabytes = divmod(self.size_mb, _MB_PER_GB)
        limit = f"{self.size_mb} MB" if megabytes else f"{gigabytes} GB"
        raise SkydopError(f"{name} unpacks to more than the limit of {limit}")

    def require_scratch(self, name: str, copied_bytes: int) -> None:
        self.require_size(name, copied_bytes)
        if self.scratch_mb is not None and copied_bytes > self.scratch_mb << 20:
            raise SkydopError(f"{name} holds over {self.scratch_mb} MB; unpack it first")

    def require_ratio(self, name: str, unpacked_bytes: int, packed_bytes: float) -> None:
        if self.ratio is None:
            return
        if unpacked_bytes > self.any_ratio_bytes + self.ratio * packed_bytes:
            raise SkydopError(
                f"{name} unpacks to over {self.ratio} times its size, which is the limit"
            )

    def require_file_count(self, name: str, count: int) -> None:
        if not 0 < count <= self.files:
            raise SkydopError(f"{name} holds {count} files, not 1 to {self.files:,}")
