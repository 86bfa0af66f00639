"""Makes examples/files, the samples that the workbench decodes in one click. Needs Pillow and flac.

usage: python3 tools/sample_files.py
"""
import io
import math
import struct
import subprocess
import wave
import zipfile
from pathlib import Path

from PIL import Image, ImageDraw

FOLDER = Path(__file__).resolve().parents[1] / "examples/files"
RATE = 22050


def dunes() -> Image.Image:
    """Painted at twice its size, for smooth edges."""
    width, height = 960, 600
    picture = Image.new("RGB", (width, height))
    pen = ImageDraw.Draw(picture)
    for y in range(height):
        pen.line([0, y, width, y], (40 + y * 215 // 380, 70 + y * 130 // 380, 130 + y // 16))
    pen.ellipse([600, 220, 740, 360], (255, 240, 200))
    for i, colour in enumerate([(214, 132, 92), (176, 98, 76), (128, 68, 66), (74, 44, 58)]):
        ridge = [(x, 350 + 62 * i + (26 + 6 * i) * math.sin(x / (130 + 25 * i) + 2.1 * i))
                 for x in range(width + 1)]
        pen.polygon([*ridge, (width, height), (0, height)], colour)
    return picture.reduce(2)


def orbit(turn: float) -> Image.Image:
    picture = Image.new("RGB", (400, 400), (20, 28, 48))
    pen = ImageDraw.Draw(picture)
    pen.ellipse([60, 60, 340, 340], outline=(70, 84, 120), width=3)
    pen.ellipse([155, 155, 245, 245], (250, 200, 90))
    x, y = 200 + 140 * math.cos(math.tau * turn), 200 + 140 * math.sin(math.tau * turn)
    pen.ellipse([x - 20, y - 20, x + 20, y + 20], (110, 200, 215))
    return picture.reduce(2).quantize(16)


def page(number: int, lines: list[str]) -> Image.Image:
    picture = Image.new("1", (210, 140), 1)
    pen = ImageDraw.Draw(picture)
    pen.multiline_text((10, 16), "\n".join(" " + line for line in lines))  # or a T would be clipped
    pen.text((90, 120), f"- {number} -")
    return picture.resize((420, 280), Image.NEAREST)


def chime() -> bytes:
    """Four notes of a bell, as a WAV file."""
    def level(time: float) -> float:
        ages = [(pitch, time - 0.3 * i) for i, pitch in enumerate([659.3, 523.3, 587.3, 392.0])]
        return sum(math.exp(-4 * age) * math.sin(math.tau * pitch * age) for pitch, age in ages if age > 0)

    file = io.BytesIO()
    with wave.open(file, "wb") as sound:
        sound.setparams((1, 2, RATE, 0, "NONE", ""))
        samples = [round(12000 * level(i / RATE)) for i in range(2 * RATE)]
        sound.writeframes(struct.pack(f"<{len(samples)}h", *samples))
    return file.getvalue()


def main() -> None:
    dunes().save(FOLDER / "dunes.jpg", quality=88, dpi=(96, 96), comment=b"Dunes at sunset")
    frames = [orbit(i / 16) for i in range(16)]
    frames[0].save(FOLDER / "orbit.gif", save_all=True, append_images=frames[1:], duration=90, loop=3)
    first = page(1, ["To the reader of 2126,", "", "The program that wrote this", "letter is long gone."])
    second = page(2, ["Its decoder was kept with it,", "and needs only a machine of", "25 instructions."])
    first.save(FOLDER / "letter.tif", save_all=True, append_images=[second], compression="group4",
               dpi=(100, 100))
    subprocess.run(["flac", "-s8f", "--no-padding", "-T", "TITLE=Chime", "-o", FOLDER / "chime.flac", "-"],
                   input=chime(), check=True)
    small = io.BytesIO()
    dunes().reduce(2).save(small, "PNG")
    with zipfile.ZipFile(FOLDER / "box.zip", "w") as box:
        for name, contents in [("about.txt", b"A picture and a letter.\n"),
                               ("pictures/dunes.png", small.getvalue()),
                               ("letter.tif", (FOLDER / "letter.tif").read_bytes())]:
            box.writestr(zipfile.ZipInfo(name, (2026, 1, 15, 12, 0, 0)), contents, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    main()
