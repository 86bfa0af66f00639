"""The workbench's Lilith in Chromium, beside the real machine as Appendix 2 of Wirth's paper reports it."""
import json
import sys
from pathlib import Path
from typing import Iterator

from lilith import check, module
from lilith_tests import TESTS
from measure import ROOT, VITRINE, Command, Row, chromium

sys.path.append(str(ROOT / "tests/cli"))
from mcode import boot_file  # noqa: E402

LEAST_TIMES_REAL = 50
ROUNDS_A_MINUTE = {"a": 321, "b": 334, "c": 422, "d": 187, "e": 130, "f": 87, "g": 109, "h": 89, "i": 197,
                   "j": 164, "k": 144, "l": 94, "m": 63, "n": 125}


class WebLilith:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def speed(self) -> Iterator[Row]:
        """Milliseconds for a round of each of Wirth's tests in the page, beside 1/50 of the real Lilith's."""
        page, times, printed = (self.folder / name for name in ("workbench.html", "times.jsonl", "printed"))
        Command([VITRINE, "web", "-o", page]).run()
        files = [self.folder / f"{letter}.BootFile" for letter in TESTS]
        for file, test in zip(files, TESTS.values()):
            file.write_bytes(boot_file(module(test, "LI 77B; LLW4; WRITE"), clock="Wirth.Clock"))
        Command(["node", ROOT / "web/tools/lilith-time.js", chromium(), page, *files], stdout=times).run()
        runs = [json.loads(line) for line in times.read_text().splitlines()]
        for way in ("live", "debugger"):
            for (letter, test), run in zip(TESTS.items(), runs, strict=True):
                printed.write_text(run[way]["output"])
                check(Command(["the workbench"], stdout=printed), test)
                yield Row(f"{way}: {letter}, {test.title}", 1000 * run[way]["seconds"] / test.rounds,
                          60_000 / ROUNDS_A_MINUTE[letter] / LEAST_TIMES_REAL, 1)
