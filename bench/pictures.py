"""Decoding pictures on the UVC, beside the same C built for the host."""
import shutil
import tempfile
from pathlib import Path
from typing import Any, Iterator

from PIL import Image

from measure import BUILD, MB, ROOT, VITRINE, Command, Row, median_seconds

STB_SOURCE = ROOT / "bench" / "stb_decode.c"
LARGE = (6000, 4000)

FORMS: dict[str, tuple[str, dict[str, Any]]] = {
    "JPEG": ("jpeg", {"quality": 90}),
    "progressive JPEG": ("jpeg", {"quality": 90, "progressive": True, "subsampling": 0}),
    "PNG": ("png", {}),
}


def mosaic(pictures: list[Image.Image], size: tuple[int, int]) -> Image.Image:
    whole = Image.new("RGB", size)
    width, height = pictures[0].size
    corners = [(x, y) for y in range(0, size[1], height) for x in range(0, size[0], width)]
    for i, corner in enumerate(corners):
        whole.paste(pictures[i % len(pictures)], corner)
    return whole


class Pictures:
    def __init__(self, photos: list[Path], folder: Path) -> None:
        self.folder = folder
        self.environment = {"VITRINE_CACHE": str(folder / "cache")}
        self.stb_host, self.stb_module = folder / "stb", folder / "stb.uvc"
        self.gcc = Command(["gcc", "-O2", STB_SOURCE, "-o", self.stb_host, "-lm"])
        self.gcc.run()
        self.vitrine("build", STB_SOURCE, "-o", self.stb_module).run()
        pictures = [Image.open(path).convert("RGB") for path in photos]
        self.small = {form: [self.save(picture, form, str(i)) for i, picture in enumerate(pictures)]
                      for form in FORMS}
        large = mosaic(pictures, LARGE)
        self.large = {form: self.save(large, form, "large") for form in FORMS}

    def save(self, picture: Image.Image, form: str, name: str) -> Path:
        kind, options = FORMS[form]
        path = self.folder / f"{name} {form}.{kind}"
        picture.save(path, kind, **options)
        return path

    def vitrine(self, *arguments: str | Path) -> Command:
        return Command([VITRINE, *arguments], environment=self.environment)

    def our_decoder(self, form: str, file: Path) -> list[Command]:
        ours = self.vitrine("view", file, "-o", self.folder / "out.pam", "--engine", "native")
        ours.environment = {"PATH": "", "VITRINE_CACHE": str(self.folder / "unused")}  # no compiler
        return [ours, Command([BUILD / f"{FORMS[form][0]}-host"], file, self.folder / "out.view")]

    def stb(self, file: Path, engine: str = "native") -> list[Command]:
        ours = self.vitrine("run", self.stb_module, "--engine", engine)
        ours.stdin, ours.stdout = file, self.folder / "ours.raw"
        peer = Command([self.stb_host], file, self.folder / "peer.raw")
        ours.run()
        peer.run()
        if ours.stdout.read_bytes() != peer.stdout.read_bytes():
            raise SystemExit(f"{file}: stb_image gives other pixels on the UVC")
        return [ours, peer]

    def speed(self) -> Iterator[Row]:
        """Wall time in ms of whole processes; for the photographs, the mean of their medians."""
        for form in FORMS:
            for size, files in (("photographs", self.small[form]), ("24 megapixels", [self.large[form]])):
                rounds = 5 if len(files) == 1 else 15
                pairs = [self.our_decoder(form, f) for f in files]
                yield timed(f"our decoder, {form}, {size}", pairs, rounds)
                yield timed(f"stb_image, {form}, {size}", [self.stb(f) for f in files], rounds)
        for form in ("JPEG", "PNG"):
            yield timed(f"`fast`: stb_image, {form}, photographs",
                        [self.stb(f, "fast") for f in self.small[form]], 3, engine="fast")

    def compile(self) -> Iterator[Row]:
        """Wall time in seconds of a first run with an empty cache, beside gcc -O2 on the source."""
        shutil.rmtree(self.environment["VITRINE_CACHE"], ignore_errors=True)
        first = self.vitrine("run", self.stb_module, "--engine", "native", "--input", self.small["JPEG"][0])
        yield Row("stb_image, first use", first.seconds(), median_seconds([self.gcc], 3)[0], 15)

    def memory(self) -> Iterator[Row]:
        """Peak resident MB with one worker, beside 3 times the raw picture plus 64 MB."""
        collections = {f"24-megapixel {form}": [self.large[form]] for form in FORMS}
        for count in (20, 2000):
            collections[f"{count} photographs"] = (self.small["JPEG"] * count)[:count]
        for name, files in collections.items():
            work = Path(tempfile.mkdtemp(dir=self.folder))
            (work / "source").mkdir()
            for i, file in enumerate(files):
                (work / "source" / f"{i}{file.suffix}").hardlink_to(file)
            width, height = Image.open(files[0]).size
            steps: list[list[str | Path]] = [["pack", work / "source", "-o", work / "bag"],
                                             ["verify", work / "bag"],
                                             ["restore", work / "bag", "-o", work / "restored"]]
            for step in steps:
                peak = self.vitrine(*step, "--jobs", "1").peak_bytes()
                yield Row(f"`{step[0]}`, {name}", peak / MB, 3 * (3 * width * height) / MB + 64, 1)
            shutil.rmtree(work)


def timed(what: str, pairs: list[list[Command]], rounds: int, engine: str = "native") -> Row:
    for ours, _ in pairs:
        if f"engine: {engine}\n" not in ours.run("--stats"):
            raise SystemExit(f"{what}: the {engine} engine did not finish the run")
    medians = [median_seconds(pair, rounds) for pair in pairs]
    our_time, peer_time = (1000 * sum(column) / len(pairs) for column in zip(*medians))
    return Row(what, our_time, peer_time, 5 if engine == "native" else None)
