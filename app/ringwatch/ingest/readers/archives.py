"""gzip and zip, unpacked within limits to files that have no names."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import IO, Self

from ringwatch.domain.errors import InvalidInputError, RingwatchError, TooLargeError
from ringwatch.ingest import limits
from ringwatch.ingest.spool import scratch_file

_LAYERS = 3
_DAMAGE = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
    ValueError,
)


@dataclass(frozen=True)
class Allowance:
    """How much one file may unpack to, over all its layers and members."""

    limit: int
    spent: list[int]
    depth: int = 0

    @classmethod
    def of(cls, file: IO[bytes]) -> Self:
        size = file.seek(0, io.SEEK_END)
        file.seek(0)
        return cls(min(limits.UNPACKED_BYTES, max(limits.UNPACKED_FREELY, size * limits.UNPACKED_RATIO)), [0])

    def spend(self, size: int) -> None:
        self.spent[0] += size
        if self.spent[0] > self.limit:
            raise TooLargeError(
                f"it unpacks to more than {self.limit // limits.MIB:,} MiB, the limit for a file of its size: "
                "if it is genuine, unpack it first"
            )

    def deeper(self) -> "Allowance":
        if self.depth == _LAYERS:
            raise TooLargeError(f"archives are nested more than {_LAYERS} deep, which is the limit")
        return Allowance(self.limit, self.spent, self.depth + 1)


def seekable(stack: ExitStack, file: IO[bytes]) -> IO[bytes]:
    return file if file.seekable() else _copy(stack, file.read, Allowance(limits.UNPACKED_BYTES, [0]))


def gunzip(stack: ExitStack, file: IO[bytes], allowance: Allowance) -> IO[bytes]:
    with _undamaged(), gzip.GzipFile(fileobj=file, mode="rb") as packed:
        return _copy(stack, packed.read, allowance)


@contextmanager
def open_zip(file: IO[bytes], allowance: Allowance) -> Iterator[zipfile.ZipFile]:
    with _undamaged(), zipfile.ZipFile(file) as archive:
        # zipfile reads no further than the size that a member declares.
        allowance.spend(sum(member.file_size for member in archive.infolist()))
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise InvalidInputError("the archive has a password: unpack it first")
        yield archive


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Without folders, and without what macOS and Windows add of their own."""
    if {"[Content_Types].xml", "META-INF/manifest.xml"} & set(archive.namelist()):
        raise InvalidInputError("it is an office document other than xlsx or xls: save it as xlsx or CSV")
    found = [
        member
        for member in archive.infolist()
        if not member.is_dir()
        and not PurePosixPath(member.filename).name.startswith((".", "Thumbs.db"))
        and not member.filename.startswith("__MACOSX/")
    ]
    if len(found) > limits.PARTS:
        raise TooLargeError(f"it holds more than {limits.PARTS:,} files, which is the limit")
    return found


def unzip(stack: ExitStack, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    with _undamaged(), archive.open(member) as packed:
        return _copy(stack, packed.read, Allowance(member.file_size, [0]))


def _copy(stack: ExitStack, read: Callable[[int], bytes], allowance: Allowance) -> IO[bytes]:
    copy = scratch_file(stack)
    while chunk := read(limits.MIB):
        allowance.spend(len(chunk))
        copy.write(chunk)
    copy.seek(0)
    return copy


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except RingwatchError:
        raise
    except _DAMAGE as error:
        raise InvalidInputError(f"the archive is damaged or cut short: {error}") from None
