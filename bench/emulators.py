"""What it costs to run a machine in its emulator on the UVC, beside running it directly."""
from pathlib import Path
from typing import Iterator

from measure import ROOT, VITRINE, Command, Row, median_seconds

ENGINES: list[list[str]] = [["--engine", "uvc"], []]
LIMIT = ["--max-steps", "200000000"]
LOOP = """MODULE Loop; IMPORT InOut; VAR a: ARRAY [0..999] OF CARDINAL; i: CARDINAL;
BEGIN LOOP FOR i := 0 TO 999 DO a[i] := (a[999 - i] + i) MOD 999 END; InOut.Write(".") END END Loop."""


class Emulators:
    def __init__(self, folder: Path) -> None:
        self.data = folder / "arguments"
        self.data.write_text("1 2\n")
        self.loop = folder / "Loop.mod"
        self.loop.write_text(LOOP)

    def speed(self) -> Iterator[Row]:
        """Milliseconds with --engine uvc, and without."""
        cases: list[tuple[str, list[str | Path], int]] = [
            ("RAMM, 200 million steps", [ROOT / "bench/programs/ramm.asm", *LIMIT], 3),
            ("DVM, 200 million steps", [ROOT / "bench/programs/dvm.asm", *LIMIT], 3),
            ("Lilith, 200 million steps", [self.loop, *LIMIT], 3),
            ("Alvis, a short model from source", [ROOT / "examples/alvis/buffer.alv"], 0),
            ("Modula-2, Hello from source", [ROOT / "examples/modula/Hello.mod"], 0),
            ("Medos, booted to its prompt", ["--machine", "lilith", "--type", ""], 0)]
        for what, arguments, status in cases:
            commands = [Command([VITRINE, "run", *arguments, *engine], self.data, status=status)
                        for engine in ENGINES]
            ours, direct = median_seconds(commands, rounds=3)
            yield Row(what, 1000 * ours, 1000 * direct, None)
