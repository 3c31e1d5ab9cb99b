"""Finding the files inside a packed file, through any nesting, and reading each as a stream."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

from skydop_engine.errors import SkydopError
from skydop_engine.packing.archives import (
    TarListing,
    UnsupportedPackingError,
    base_name,
    zip_entries,
)
from skydop_engine.packing.compression import (
    STREAM_PACKINGS,
    Source,
    lzw_decompressed,
    stream_decompressed,
)
from skydop_engine.packing.kinds import SIGNATURE_BYTES, Packing, packing_of, unsupported_packing_of
from skydop_engine.packing.limits import Breakage, BrokenArchiveError, UnpackLimits
from skydop_engine.packing.streams import (
    Chunk,
    ChunkReader,
    Chunks,
    Opener,
    ScratchFactory,
    Spool,
    in_memory,
    section_of,
    stream_chunks,
)

CHUNK_BYTES = 1 << 18
_SEEK_END = 2
_SPARE_TAR_HEADERS = 10_000  # For folders, links and hidden files, which do not count as files.


@dataclass(frozen=True)
class Member:
    """A file inside a packed file, or a plain file itself. It can be read any number of times."""

    name: str
    """Its name in the archive, without folders. Compression alone leaves the name as it was."""
    route: tuple[str, ...]
    """Its path in each archive around it, from the outermost. It is empty outside archives."""
    depth: int
    """The layers of packing around it, and so 0 for a plain file."""
    size_bytes: int | None
    """None if only reading it all would tell, as for anything compressed outside a zip file."""
    packed_bytes: float
    """About how much of the outermost file it takes up."""
    limits: UnpackLimits
    source: Source
    opener: Opener | None = None
    """Opens it for reading in any order, if it lies somewhere as it is."""
    fault: BrokenArchiveError | None = None
    """What is wrong with the archive that ends with this file. It is raised after the content."""

    def chunks(self, chunk_bytes: int = CHUNK_BYTES, offset: int = 0) -> Chunks:
        """The content from byte `offset`, in chunks of at most `chunk_bytes`.

        A broken file gives its first part, and then raises BrokenArchiveError.
        """
        if self.opener and self.size_bytes is not None:
            yield from stream_chunks(self.opener, self.size_bytes, chunk_bytes, offset)
        else:
            yield from self._unpacked_chunks(chunk_bytes, offset)
        if self.fault:
            raise self.fault

    def head(self, size: int) -> bytes:
        """The first `size` bytes, or all that there are. Raises if a break leaves none."""
        with closing(self.chunks(size)) as chunks:
            return ChunkReader(chunks).read(size)

    def require_within_limits(self, unpacked_bytes: int, share: float) -> None:
        """Raise if so many bytes are too many to come from this share of its packed form."""
        self.limits.require_size(self.name, unpacked_bytes)
        self.limits.require_ratio(self.name, unpacked_bytes, share * self.packed_bytes)

    def _unpacked_chunks(self, chunk_bytes: int, offset: int) -> Chunks:
        end = 0
        with closing(self.source(chunk_bytes)) as chunks:
            for content, share in chunks:
                start = end
                end += len(content)
                self.require_within_limits(end, share)
                if end > offset:
                    yield Chunk(content[max(offset - start, 0) :], share)


def unpack(
    opener: Opener, name: str, limits: UnpackLimits, new_scratch: ScratchFactory = in_memory
) -> list[Member]:
    """The files inside a file, or the file itself if it is not packed. There is at least one.

    A member is unpacked as it is read. Only what cannot be read in one pass is first copied to a
    stream from `new_scratch`: a .Z file, and an archive that is itself compressed, such as a .tgz.
    """
    with opener() as stream:
        size_bytes = stream.seek(0, _SEEK_END)
    source = partial(stream_chunks, opener, size_bytes)
    whole = Member(name, (), 0, size_bytes, size_bytes, limits, source, opener)
    return _Unpacker(name, limits, new_scratch).members_of(whole)


def unpack_bytes(content: bytes, name: str, limits: UnpackLimits) -> list[Member]:
    """As `unpack`, for a file that is in memory."""
    return unpack(partial(in_memory, content), name, limits)


def select(members: Sequence[Member], wanted: Callable[[Member], bool]) -> list[Member]:
    """The wanted members. The last takes on the fault of any other, so that it is still told."""
    kept = []
    lost_fault = None
    for member in members:
        if wanted(member):
            kept.append(member)
        elif member.fault:
            lost_fault = member.fault
    return _ending_in(kept, lost_fault)


@dataclass(frozen=True)
class WholeFile:
    """A member that has been read into memory. `fault` is why it may not be complete."""

    name: str
    content: bytes
    fault: BrokenArchiveError | None


def read_whole(content: bytes, name: str, limits: UnpackLimits) -> list[WholeFile]:
    """Every file inside a file, all within one size limit. Damage is refused, but not a cut."""
    members = unpack_bytes(content, name, limits)
    if members[0].depth == 0:  # It is not packed, and so needs no copying.
        limits.require_size(name, len(content))
        return [WholeFile(name, content, fault=None)]

    files = []
    total_bytes = 0
    for member in members:
        parts = []
        fault = None
        try:
            for chunk in member.chunks():
                total_bytes += len(chunk.content)
                limits.require_size(name, total_bytes)
                parts.append(chunk.content)
        except BrokenArchiveError as error:
            if error.breakage is Breakage.DAMAGED:
                raise
            fault = error
        files.append(WholeFile(member.name, b"".join(parts), fault))
    return files


def read_single(content: bytes, name: str, limits: UnpackLimits) -> bytes:
    """The content of a file that is plain, or that holds one file and is not broken."""
    files = read_whole(content, name, limits)
    if len(files) > 1:
        raise SkydopError(f"{name} holds {len(files)} files; unpack it, and give one of them")
    if files[0].fault:
        raise files[0].fault
    return files[0].content


class _Unpacker:
    """Lists one file. The archives nested in it share one spool, and one count of files."""

    def __init__(self, name: str, limits: UnpackLimits, new_scratch: ScratchFactory) -> None:
        self._name = name
        self._limits = limits
        self._new_spool = partial(Spool, name, limits, new_scratch)
        self._spool = self._new_spool()
        self._file_count = 1

    def members_of(self, file: Member) -> list[Member]:
        with closing(file.chunks(SIGNATURE_BYTES)) as chunks:
            head = ChunkReader(chunks).peek(SIGNATURE_BYTES)  # A break is told when it is read.
        packing = packing_of(head)
        if packing is None:
            if unsupported := unsupported_packing_of(head):
                message = f"{file.name} is packed with {unsupported}; unpack it first"
                raise UnsupportedPackingError(message)
            return [file]

        if file.depth == self._limits.depth:
            raise SkydopError(f"{self._name} has archives inside archives; unpack it first")
        if packing in (Packing.ZIP, Packing.TAR):
            return self._members_of_archive(file, packing)
        return self.members_of(self._decompressed(file, packing))

    def _decompressed(self, file: Member, packing: Packing) -> Member:
        source: Source
        if packing in STREAM_PACKINGS:
            source = partial(stream_decompressed, file.name, file.chunks)
        else:
            guard = file.require_within_limits
            source = partial(lzw_decompressed, file.name, file.chunks, guard, self._new_spool)
        return replace(file, depth=file.depth + 1, size_bytes=None, source=source, opener=None)

    def _members_of_archive(self, archive: Member, packing: Packing) -> list[Member]:
        opener, size_bytes, fault = self._seekable(archive)
        if packing is Packing.ZIP:
            files = self._files_in_zip(archive, opener, size_bytes)
        else:
            files, tar_fault = self._files_in_tar(archive, opener, size_bytes)
            fault = fault or tar_fault

        if not files:
            if fault:
                raise fault
            self._limits.require_file_count(archive.name, 0)
        self._file_count += len(files) - 1  # They take the place of the archive.
        self._limits.require_file_count(self._name, self._file_count)

        members = []
        for file in files:
            try:
                members += self.members_of(file)
            except UnsupportedPackingError:
                if len(files) == 1:
                    raise
                members.append(file)  # A spreadsheet beside the wanted files spoils nothing.
        return _ending_in(members, fault)

    def _seekable(self, archive: Member) -> tuple[Opener, int, BrokenArchiveError | None]:
        """An opener of an archive, its size, and why that may be only its first part."""
        if archive.opener and archive.size_bytes is not None:
            return archive.opener, archive.size_bytes, None

        start = self._spool.size_bytes
        fault = None
        try:
            for chunk in archive.chunks():
                self._spool.append(chunk.content)
        except BrokenArchiveError as error:
            fault = error
        return self._spool.since(start), self._spool.size_bytes - start, fault

    def _files_in_zip(self, archive: Member, opener: Opener, archive_bytes: int) -> list[Member]:
        files = []
        for entry in zip_entries(archive.name, opener, archive_bytes):
            share = min(entry.packed_bytes / archive_bytes, 1)
            files.append(_file_in(archive, entry.path, entry.size_bytes, share, entry.source))
        return files

    def _files_in_tar(
        self, archive: Member, opener: Opener, archive_bytes: int
    ) -> tuple[list[Member], BrokenArchiveError | None]:
        most_headers = self._limits.files + _SPARE_TAR_HEADERS
        listing = TarListing(archive.name, opener, archive_bytes, most_headers)
        fault = listing.fault
        files = []
        for entry in listing.entries:
            if entry.sparse:
                message = f"{base_name(entry.path)} is a sparse file, which is not read"
                fault = fault or BrokenArchiveError(message, archive.name, Breakage.PART_UNREAD)
                continue
            section = partial(section_of, opener, entry.start, entry.size_bytes)
            source = partial(stream_chunks, section, entry.size_bytes)
            share = entry.size_bytes / archive_bytes
            file = _file_in(archive, entry.path, entry.size_bytes, share, source)
            files.append(replace(file, opener=section))
        return files, fault


def _file_in(archive: Member, path: str, size_bytes: int, share: float, source: Source) -> Member:
    """The member for an entry that takes up a `share` of an archive."""
    return Member(
        name=base_name(path),
        route=(*archive.route, path),
        depth=archive.depth + 1,
        size_bytes=size_bytes,
        packed_bytes=share * archive.packed_bytes,
        limits=archive.limits,
        source=source,
    )


def _ending_in(members: list[Member], fault: BrokenArchiveError | None) -> list[Member]:
    """The same members, of which the last raises `fault` after its content."""
    if not members or fault is None:
        return members
    return [*members[:-1], replace(members[-1], fault=fault)]
