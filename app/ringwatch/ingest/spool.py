"""Frames kept on disk, so that a file of any size can be passed over several times in little memory."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO

import polars as pl


def scratch_file(stack: ExitStack) -> IO[bytes]:
    """It has no name, so a kill leaves no payments behind."""
    return stack.enter_context(tempfile.TemporaryFile(prefix="ringwatch-"))


class Spool:
    def __init__(self, file: IO[bytes]) -> None:
        """Several spools may share one file."""
        self._file = file
        self._places: list[tuple[int, int]] = []
        self.rows = 0

    def append(self, frame: pl.DataFrame) -> None:
        if frame.height:
            packed = io.BytesIO()
            frame.write_ipc(packed, compression="lz4")
            self._places.append((self._file.seek(0, io.SEEK_END), self._file.write(packed.getbuffer())))
            self.rows += frame.height

    def __iter__(self) -> Iterator[pl.DataFrame]:
        for start, size in self._places:
            self._file.seek(start)
            yield pl.read_ipc(io.BytesIO(self._file.read(size)))
