"""Each decoder on the UVC beside the command that comes with its reference library, on one large file."""
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from PIL import Image

from measure import VITRINE, Command, Row
from pictures import mosaic

ROUNDS = 5
PIECES = "mkdir -p pieces && split -b 100K photo.ppm pieces/"
UNPACK = "sh -c 'mkdir out && bsdtar -xf {} -C out'"


@dataclass
class Case:
    """The commands are the shell's, and run in a folder that holds photo.ppm."""
    what: str
    file: str
    make: str  # writes the file
    rendering: str  # the ending of what `vitrine view` writes, with no compression; "" for a folder
    peer: str  # decodes the file to `out`, with no compression
    most: float | None = 5


def tiff(what: str, options: str, source: str = "cat photo.ppm") -> Case:
    make = f"{source} | pnmtotiff -quiet > plain.tif && tiffcp {options} plain.tif a.tif"
    return Case(f"TIFF, {what}", "a.tif", make, ".pam", "tiffcp -c none a.tif out")


BILEVEL = "ppmtopgm photo.ppm | pgmtopbm -threshold"
SOUND = "sox -R -n -r 48000 -c 2 {} synth 300 pinknoise sine 220-880 gain -12"  # five minutes


def wav_case(what: str, coding: str, peer_coding: str) -> Case:
    return Case(f"WAV, {what}", "a.wav", SOUND.format(f"{coding} a.wav"), ".wav",
                f"sndfile-convert {peer_coding} a.wav out.wav")


CASES = [
    Case("PNG", "a.png", "pnmtopng photo.ppm > a.png", ".pam", "pngtopam a.png > out"),
    Case("JPEG", "a.jpg", "cjpeg -quality 90 photo.ppm > a.jpg", ".pam", "djpeg a.jpg > out"),
    Case("JPEG, quality 50", "a.jpg", "cjpeg -quality 50 photo.ppm > a.jpg", ".pam", "djpeg a.jpg > out"),
    Case("JPEG, progressive", "a.jpg", "cjpeg -quality 90 -progressive photo.ppm > a.jpg", ".pam",
         "djpeg a.jpg > out"),
    Case("JPEG, arithmetic", "a.jpg", "cjpeg -quality 90 -arithmetic photo.ppm > a.jpg", ".pam",
         "djpeg a.jpg > out"),

    tiff("uncompressed", "-c none -r 32"),
    tiff("planes", "-c none -r 32 -p separate"),
    tiff("PackBits", "-c packbits -r 32"),
    tiff("LZW", "-c lzw:2 -r 32"),
    tiff("Deflate, 16 bits", "-c zip:2 -r 32", "pamdepth 65535 photo.ppm | pamfunc -multiplier=0.99"),
    tiff("JPEG in tiles", "-c jpeg:r -t"),
    tiff("fax, Group 3", "-c g3:1d -r 9999", BILEVEL),
    tiff("fax, Group 4", "-c g4 -r 9999", BILEVEL),

    Case("JPEG 2000, reversible", "a.jp2", "opj_compress -i photo.ppm -o a.jp2 > /dev/null", ".pam",
         "opj_decompress -quiet -i a.jp2 -o out.raw > /dev/null"),
    Case("JPEG 2000, irreversible, 20 to 1", "b.jp2",
         "opj_compress -i photo.ppm -o b.jp2 -I -r 160,80,40,20 -p RPCL -c [256,256] > /dev/null", ".pam",
         "opj_decompress -quiet -i b.jp2 -o out.raw > /dev/null"),

    Case("GIF", "a.gif", "pnmquant -quiet 256 photo.ppm | pamtogif -quiet > a.gif", ".pam",
         "gif2rgb -1 -o out a.gif"),
    Case("BMP, beside Netpbm", "a.bmp", "ppmtobmp -quiet photo.ppm > a.bmp", ".pam",
         "bmptopnm -quiet a.bmp > out"),

    Case("gzip", "a.gz", "gzip < photo.ppm > a.gz", "", "bsdcat a.gz > out"),
    Case("tar", "a.tar", f"{PIECES} && tar -cf a.tar pieces", "", UNPACK.format("a.tar")),
    Case("ZIP", "a.zip", f"{PIECES} && zip -qr a.zip pieces", "", UNPACK.format("a.zip")),
    wav_case("16 bits", "-b 16", "-pcm16"),
    wav_case("24 bits", "-b 24", "-pcm24"),
    wav_case("A-law", "-e a-law", "-pcm16"),
    wav_case("IMA ADPCM", "-e ima-adpcm", "-pcm16"),
    wav_case("Microsoft ADPCM", "-e ms-adpcm", "-pcm16"),
    Case("FLAC, 16 bits", "a.flac", SOUND.format("-b 16 -C 5 a.flac"), ".wav", "flac -sd a.flac -o out.wav"),
    Case("FLAC, 24 bits", "a.flac", SOUND.format("-b 24 -C 8 a.flac"), ".wav", "flac -sd a.flac -o out.wav"),
]


class Formats:
    def __init__(self, photos: list[Path], folder: Path) -> None:
        self.folder = folder / "formats"
        self.folder.mkdir()
        pictures = [Image.open(path).convert("RGB") for path in photos]
        mosaic(pictures, (4000, 3000)).save(self.folder / "photo.ppm")

    def shell(self, line: str) -> Command:
        return Command(["sh", "-c", f'cd "$1" && {line}', "sh", self.folder, VITRINE])

    def seconds(self, command: Command) -> float:
        for old in self.folder.glob("out*"):
            shutil.rmtree(old) if old.is_dir() else old.unlink()
        return command.seconds()

    def speed(self) -> Iterator[Row]:
        """Wall time in ms of `vitrine view` and of the reference library's own command, on one core."""
        for case in CASES:
            subprocess.run(case.make, shell=True, cwd=self.folder, check=True)
            ours = self.shell(f'taskset -c 0 "$2" view {case.file} -o out{case.rendering} --engine native')
            peer = self.shell(f"taskset -c 0 {case.peer}")
            times = [(self.seconds(ours), self.seconds(peer)) for _ in range(ROUNDS)]
            medians = [1000 * sorted(column)[ROUNDS // 2] for column in zip(*times)]
            yield Row(case.what, medians[0], medians[1], case.most)
