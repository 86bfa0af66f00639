"""The workbench's size, and how soon it is ready in Chromium."""
import json
import os
import shutil
import statistics
from pathlib import Path
from typing import Iterator

from measure import MB, ROOT, VITRINE, Command, Row

MOST_MB = 6
MOST_TIMES_BLANK = 5


class Web:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def loading(self) -> Iterator[Row]:
        """The workbench's MB beside the limit, and its milliseconds to load beside a blank page's."""
        browser = os.environ.get("CHROMIUM") or shutil.which("chromium")
        if not browser:
            raise SystemExit("chromium is not on the PATH; CHROMIUM may name it")
        page, blank, times = (self.folder / name for name in ("workbench.html", "blank.html", "times.jsonl"))
        Command([VITRINE, "web", "-o", page]).run()
        blank.write_text("<!doctype html><title>Blank</title>\n")
        Command(["node", ROOT / "web/tools/load-time.js", browser, page, blank], stdout=times).run()
        rounds = [json.loads(line) for line in times.read_text().splitlines()]
        median = {name: statistics.median(each[name] for each in rounds) for name in rounds[0]}
        yield Row("size", page.stat().st_size / MB, MOST_MB, 1)
        yield Row("ready for input", median["input"], median["blank"], MOST_TIMES_BLANK)
        yield Row("first example built and started", median["machine"], median["blank"], None)
