"""What the tests of sound share: a writer and a reader of WAV, libsndfile's samples, and a parsed view."""
import ctypes
import ctypes.util
import math
import random
import shutil
import struct
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

from support import BUILD, vitrine

needs_sound_tools = pytest.mark.skipif(not all(map(shutil.which, ["sox", "flac", "sndfile-convert"])),
                                       reason="sox, flac or sndfile-programs is not installed")
GUID_END = bytes.fromhex("00001000800000aa00389b71")
ID3V2 = b"ID3\3\0\0\0\0\0\x0fTIT2\0\0\0\5\0\0\0Rain"
ID3V1 = b"TAGRain".ljust(128, b"\0")


def chunk(name, contents, order="<", pad=True):
    return name + struct.pack(order + "I", len(contents)) + contents + bytes(len(contents) % 2 * pad)


def riff(*chunks, form=b"RIFF", size=None):
    body = b"WAVE" + b"".join(chunks)
    return form + struct.pack(">I" if form == b"RIFX" else "<I", len(body) if size is None else size) + body


def fmt(channels=2, bits=16, tag=1, rate=8000, width=None, extra=b"", order="<"):
    frame = channels * (width or (bits + 7) // 8)
    fields = struct.pack(order + "HHIIHH", tag, channels, rate, rate * frame, frame, bits)
    return chunk(b"fmt ", fields + extra, order)


def extensible(channels, bits, valid, mask, tag=1, guid_end=GUID_END):
    return fmt(channels, bits, 0xFFFE, extra=struct.pack("<HHII", 22, valid, mask, tag) + guid_end)


def bext(order="<"):
    fields = struct.pack(order + "256s32s32s10s8sIIH64s5h180x", b"Dawn chorus", b"Caf\xe9 du Nord",
                         b"R" * 32, b"1999-12-31", b"23:59:58", 5, 1, 2, b"\6\x0a\x2b", -2305, 780, 0x7FFF,
                         -5, 0)
    return chunk(b"bext", fields + b"A=PCM,F=8000,W=16\r\n", order)


def noise(size, seed=0):
    return random.Random(seed).randbytes(size)


def music(frames, channels, bits, wasted=0):
    """Tones with a little noise, as left-justified samples of WAV."""
    chance, width, top = random.Random(bits), (bits + 7) // 8, 2 ** (bits - wasted - 1) - 1
    values = (int(top * (.9 * math.sin(i / (7 + c / 9)) + chance.uniform(-.02, .02))) << wasted + -bits % 8
              for i in range(frames) for c in range(channels))
    if width == 1:
        return bytes(value + 128 for value in values)
    return b"".join(value.to_bytes(width, "little", signed=True) for value in values)


def chunks_of(wav):
    """Names and contents in order. Every size must be right."""
    assert wav[:4] == b"RIFF" and struct.unpack_from("<I", wav, 4)[0] == len(wav) - 8
    found, at = [], 12
    while at < len(wav):
        name, size = struct.unpack_from("<4sI", wav, at)
        found.append((name, wav[at + 8:at + 8 + size]))
        at += 8 + size + size % 2
    assert at == len(wav)
    return found


def sndfile_samples(path):
    """The rate, the channels, and all samples as doubles, which hold those of any depth exactly."""
    library = ctypes.CDLL(ctypes.util.find_library("sndfile"))
    library.sf_open.restype = ctypes.c_void_p
    info = ctypes.create_string_buffer(32)
    file = ctypes.c_void_p(library.sf_open(bytes(path), 0x10, info))
    assert file, f"libsndfile cannot open {path}"
    frames, rate, channels = struct.unpack_from("qii", info)
    samples = ctypes.create_string_buffer(8 * frames * channels)
    assert library.sf_readf_double(file, samples, ctypes.c_int64(frames)) == frames
    library.sf_close(file)
    return rate, channels, samples.raw


def tool(*arguments, stdin=b""):
    return subprocess.run(list(map(str, arguments)), input=stdin, capture_output=True, check=True).stdout


def render(folder, contents, ending=".wav", *options, status=0):
    """The rendering, or None, and standard error."""
    (folder / "input").write_bytes(contents)
    output = folder / ("output" + ending)
    output.unlink(missing_ok=True)
    said = vitrine("view", folder / "input", "-o", output, *options, status=status).stderr.decode()
    assert output.exists() == (status == 0)
    return output.read_bytes() if status == 0 else None, said


class View:
    def __init__(self, folder, contents):
        xml, self.said = render(folder, contents, ".xml")
        self.root = ElementTree.fromstring(xml)
        self.samples = bytes.fromhex("".join(piece.text for piece in self.root.iter("Samples")))
        self.marks = [tuple(map(int, mark.text.split())) for mark in self.root.iter("Mark")]
        self.texts = [(text.findtext("Source"), text.findtext("Keyword"), text.findtext("Value"))
                      for text in self.root.iter("Text")]
        self.parts = []
        for element in self.root:
            if element.tag == "Part":
                self.parts.append((element.findtext("Name"), b""))
            if element.tag == "Bytes":
                self.parts[-1] = (self.parts[-1][0], self.parts[-1][1] + bytes.fromhex(element.text))

    def fields(self, source):
        return {keyword: value for named, keyword, value in self.texts if named == source}


def damage(contents, chance):
    """A few bytes changed, mostly near the start, and sometimes the end cut off."""
    damaged = bytearray(contents)
    for _ in range(chance.randint(1, 3)):
        damaged[int(chance.random() ** 3 * len(damaged))] = chance.choice([0, 1, 255, chance.randrange(256)])
    return bytes(damaged[:chance.randrange(len(damaged))] if chance.random() < .2 else damaged)


def survives_damage(decoder, originals, rounds):
    chance = random.Random(1)
    for _ in range(rounds):
        run = subprocess.run([BUILD / f"{decoder}-host"], input=damage(chance.choice(originals), chance),
                             capture_output=True, timeout=60)
        assert run.returncode in (0, 1, 2, 3), run.stderr
        assert not run.returncode or b", at byte " in run.stderr.splitlines()[-1]
