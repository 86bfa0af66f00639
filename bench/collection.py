"""Packing at scale: many files, large files, and files that are only copied. Needs 5 GB under $TMPDIR."""
import os
import random
import shutil
import statistics
import struct
import wave
from pathlib import Path
from typing import Callable, Iterator

from measure import MB, VITRINE, Command, Row

ROUNDS = 3
SMALL_FILE, FILES_IN_A_FOLDER = 2000, 1000
HUGE_FILE = 2 * 10**9
COPY_AND_DIGEST = 'cp -r "$0" "$1" && find "$1" -type f -exec sha256sum {} +'
SYNC = ' && sync -f "$1"'


def write_noise(folder: Path, count: int, size: int) -> None:
    noise = random.Random(1).randbytes(size)
    for number in range(count):
        path = folder / f"{number // FILES_IN_A_FOLDER}" / f"{number}.dat"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"file %d\n" % number + noise)


def write_wav(path: Path) -> None:
    second = random.Random(2).randbytes(96000 * 6)
    with wave.open(str(path), "wb") as sound:
        sound.setparams((2, 3, 96000, 0, "NONE", ""))
        for _ in range(HUGE_FILE // len(second) + 1):
            sound.writeframesraw(second)


def write_tiff(path: Path) -> None:
    """RGB in a single strip, as scanners write it, so that no reader can afford to hold a strip."""
    row = random.Random(3).randbytes(3 * 25000)
    height = HUGE_FILE // len(row) + 1
    start = 8 + 2 + 9 * 12 + 4
    tags = {256: len(row) // 3, 257: height, 258: 8, 259: 1, 262: 2, 273: start, 277: 3, 278: height,
            279: height * len(row)}
    with path.open("wb") as file:
        file.write(struct.pack("<2sHIH", b"II", 42, 8, len(tags)))
        file.writelines(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
        file.write(bytes(4))
        file.writelines([row] * height)


class Collection:
    def __init__(self, folder: Path) -> None:
        self.source, self.out = folder / "collection", folder / "collection.out"
        self.pack = Command([VITRINE, "pack", self.source, "-o", self.out])
        self.copy = Command(["sh", "-c", COPY_AND_DIGEST, self.source, self.out])
        self.copy_and_sync = Command(["sh", "-c", COPY_AND_DIGEST + SYNC, self.source, self.out])

    def once(self, command: Command) -> float:
        os.sync()  # or `pack` would pay for what the one before it left unwritten
        seconds = command.seconds()
        shutil.rmtree(self.out)
        return seconds

    def seconds(self, count: int, size: int, *commands: Command) -> list[float]:
        write_noise(self.source, count, size)
        times = [[self.once(command) for command in commands] for _ in range(ROUNDS)]
        shutil.rmtree(self.source)
        return [statistics.median(column) for column in zip(*times)]

    def speed(self) -> Iterator[Row]:
        """Wall time in seconds of `pack` on files without a decoder, beside `cp -r` and `sha256sum`."""
        packed = {}
        for what, count, size in [("10,000 files of 2 kB", 10000, SMALL_FILE),
                                  ("100,000 files of 2 kB", 100000, SMALL_FILE),
                                  ("4 files of 250 MB", 4, 250 * 10**6)]:
            packed[count], plain, synced = self.seconds(count, size, self.pack, self.copy, self.copy_and_sync)
            yield Row(what, packed[count], plain, 1.2)
            yield Row(f"{what}, if the peer syncs too", packed[count], synced, None)
        yield Row("100,000 files, beside `pack` of 10,000", packed[100000], packed[10000], 12)

    def memory(self) -> Iterator[Row]:
        """Peak resident MB of `pack`, beside 256 MB."""
        writers: dict[str, Callable[[Path], None]] = {"TIFF": write_tiff, "WAV": write_wav}
        for name, write in writers.items():
            write(self.source)
            peak = self.pack.peak_bytes()
            if "\texact\t" not in (self.out / "uvc/views.tsv").read_text():
                raise SystemExit(f"the large {name} was not decoded and checked")
            shutil.rmtree(self.out)
            self.source.unlink()
            yield Row(f"a {name} of 2 GB", peak / MB, 256, 1)
