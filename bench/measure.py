"""Runs commands and takes their wall time and peak memory."""
import os
import shutil
import statistics
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Sequence

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
VITRINE = BUILD / "vitrine"
MB = 1e6
ROUNDS = 15


@dataclass
class Row:
    what: str
    ours: float
    peer: float
    most: float | None  # the ratio's target


@dataclass
class Command:
    arguments: Sequence[str | Path]
    stdin: Path = Path(os.devnull)
    stdout: Path = Path(os.devnull)
    environment: dict[str, str] = field(default_factory=dict)
    status: int = 0

    def run(self, *more: str, wrapper: Sequence[str] = ()) -> str:
        """Returns what it wrote to standard error."""
        with self.stdin.open("rb") as source, self.stdout.open("wb") as sink:
            result = subprocess.run([*wrapper, *self.arguments, *more], stdin=source, stdout=sink,
                                    stderr=subprocess.PIPE, text=True, env={**os.environ, **self.environment})
        if result.returncode != self.status:
            raise SystemExit(f"{self.arguments} ended with status {result.returncode}:\n{result.stderr}")
        return result.stderr

    def seconds(self) -> float:
        start = time.perf_counter()
        self.run()
        return time.perf_counter() - start

    def peak_bytes(self) -> int:
        """The largest resident size, by GNU time: a child of this process would start with Python's."""
        return int(self.run(wrapper=["/usr/bin/time", "-f", "%M"]).split()[-1]) * 1024


def chromium() -> str:
    browser = os.environ.get("CHROMIUM") or shutil.which("chromium")
    if not browser:
        raise SystemExit("chromium is not on the PATH; CHROMIUM may name it")
    return browser


def median_seconds(commands: Sequence[Command], rounds: int = ROUNDS) -> list[float]:
    """The commands take turns, so that a busy moment slows them alike."""
    times = [[command.seconds() for command in commands] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times)]
