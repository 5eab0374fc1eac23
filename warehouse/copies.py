"""The folder of earlier copies beside the warehouse. Past lists, alerts and holdings exist nowhere else."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from wording import Message, restored, stored

DAYS_KEPT = 3  # the last copy of each of the last days on which the warehouse was written
PLAIN, COMPRESSED = ".duckdb", ".duckdb.zst"
CHUNK, THREADS = 1 << 22, 4
# The warehouse's neighbours in the home folder.
ARCHIVE, HOLDINGS = "archive", "holdings.json"


@contextmanager
def written_whole(target: Path) -> Iterator[Path]:
    """A file to write, which takes the target's place once it is on the disk."""
    partial = target.with_name(f".{target.name}.partial")
    try:
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def copy_whole(source: Path, target: Path) -> None:
    """A real copy, since a link would share whatever damages the original."""
    with written_whole(target) as partial:
        shutil.copy(source, partial)


def _compress(source: Path, target: Path) -> None:
    """Into one Zstandard frame after another, which any `zstd` reads as a single file."""
    from concurrent.futures import ThreadPoolExecutor

    import pyarrow as pa

    def frame(start: int) -> pa.Buffer:
        with source.open("rb") as plain:
            plain.seek(start)
            return pa.compress(plain.read(CHUNK), "zstd")

    with written_whole(target) as partial, partial.open("wb") as packed, ThreadPoolExecutor(THREADS) as pool:
        shutil.copymode(source, partial)
        packed.writelines(pool.map(frame, range(0, source.stat().st_size, CHUNK)))


def unpack(copy: Path, target: Path) -> bool:
    """False if it is too damaged to be read to its end."""
    import pyarrow as pa

    with copy.open("rb") as stored, target.open("wb") as plain:
        shutil.copymode(copy, target)
        source = pa.CompressedInputStream(stored, "zstd") if copy.name.endswith(COMPRESSED) else stored
        while True:
            try:
                chunk = source.read(CHUNK)
            except OSError:
                return False
            if not chunk:
                return True
            plain.write(chunk)


def day_of(copy: Path) -> str:
    return copy.name.partition("-")[2].partition(".")[0]


@dataclass(frozen=True)
class Copies:
    warehouse: Path

    @property
    def folder(self) -> Path:
        return self.warehouse.with_suffix(".copies")

    @property
    def first_write(self) -> Path:
        """Stands until a home's first write succeeds, so that an interrupted one is not taken for a loss."""
        return self.folder / "first-write"

    @property
    def waiting(self) -> Path:
        """Stands while the newest copy could not take the warehouse's place."""
        return self.folder / "waiting"

    @property
    def holdings(self) -> Path:
        """The last that were found whole."""
        return self.folder / HOLDINGS

    @property
    def untold(self) -> Path:
        return self.folder / "untold"

    def newest_first(self) -> list[Path]:
        found = self.folder.glob("[0-9]" * 6 + "-*")
        return sorted((copy for copy in found if copy.name.endswith((PLAIN, COMPRESSED))), reverse=True)

    def current(self) -> Path:
        """The file that holds the last write."""
        plain = (copy for copy in self.newest_first() if copy.suffix == PLAIN)
        return next(plain, self.warehouse) if self.waiting.exists() else self.warehouse

    def show_a_loss(self) -> bool:
        """Whether the archive shows that a warehouse which is not there once was."""
        return not self.first_write.exists() and any((self.warehouse.parent / ARCHIVE).glob("*/*"))

    def mark(self, marker: Path) -> None:
        self.folder.mkdir(exist_ok=True)
        marker.touch()

    def keep(self, draft: Path) -> None:
        self.folder.mkdir(exist_ok=True)
        for leftover in self.folder.glob(".*.partial"):
            leftover.unlink()
        if self.waiting.exists():  # readers open the newest
            copy_whole(draft, self._next(PLAIN))
        else:
            _compress(draft, self._next(COMPRESSED))

    def stand_in(self, draft: Path) -> None:
        """The draft waits among the copies, where readers find it, until the warehouse can be replaced."""
        draft.replace(self._next(PLAIN))
        self.mark(self.waiting)

    def _next(self, ending: str) -> Path:
        number = max((int(copy.name[:6]) for copy in self.newest_first()), default=0) + 1
        return self.folder / f"{number:06}-{date.today()}{ending}"

    def prune(self) -> None:
        days: set[str] = set()
        for copy in self.newest_first():
            if day_of(copy) in days or len(days) == DAYS_KEPT:
                with suppress(PermissionError):  # open on Windows; it goes next time
                    copy.unlink()
            else:
                days.add(day_of(copy))

    def restore_holdings(self) -> Message | None:
        """Those that are missing. Whether they are whole is for their reader to say."""
        holdings = self.warehouse.with_name(HOLDINGS)
        if holdings.exists() or not self.holdings.exists():
            return None
        copy_whole(self.holdings, holdings)
        told = Message("warehouse_file.holdings_restored", path=holdings)
        self.note(told)
        return told

    def note(self, restoration: Message) -> None:
        """Any command may restore the holdings, with nobody watching. The next run passes this on."""
        with suppress(OSError), self.untold.open("a", encoding="utf-8") as notes:
            print(stored(restoration), file=notes)

    def notes(self) -> list[str]:
        with suppress(FileNotFoundError):
            lines = self.untold.read_bytes().splitlines()
            return [restored(line.decode(errors="replace")) for line in dict.fromkeys(lines)]
        return []
