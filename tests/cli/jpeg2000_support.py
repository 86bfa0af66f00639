"""Makes JPEG 2000 files with opj_compress, rewrites them into forms that it cannot write, and reads them with
opj_decompress."""
import random
import struct
import subprocess
import tempfile
from pathlib import Path

SIZ, COD, COC, QCD, QCC, PPM, PPT, COM = 0xFF51, 0xFF52, 0xFF53, 0xFF5C, 0xFF5D, 0xFF60, 0xFF61, 0xFF64
SOC, SOT, SOP, EPH, SOD, EOC = (bytes([0xFF, low]) for low in b"\x4f\x90\x91\x92\x93\xd9")
CMYK, LAB, SRGB, GREY, SYCC = 12, 14, 16, 17, 18


def plane(width, height, depth, seed):
    """Noise, hard edges and gradients, so that all contexts, runs and both clamps are used."""
    generator, largest = random.Random(seed), (1 << depth) - 1
    return [generator.randint(0, largest) if (x // 11 + y // 7) % 3 == 0
            else largest * ((x // 3 + y // 5 + seed) % 2) if (x // 11 + y // 7) % 3 == 1
            else (x + 2 * y) * largest // (width + 2 * height)
            for y in range(height) for x in range(width)]


def packed(samples, depth):
    return struct.pack(f">{len(samples)}{'H' if depth > 8 else 'B'}", *samples)


def interleaved(planes, depth=8):
    return packed([sample for pixel in zip(*planes) for sample in pixel], depth)


def run(folder, *command):
    subprocess.run(command, cwd=folder, capture_output=True, check=True)


def compress(options="", size=(45, 38), count=3, depth=8, signed=False, spacings=None):
    """A codestream, and the planes that went into it as unsigned samples."""
    spacings = spacings or [(1, 1)] * count
    planes = [plane(size[0] // dx, size[1] // dy, depth, c) for c, (dx, dy) in enumerate(spacings)]
    offset, modulus = signed << (depth - 1), 1 << (16 if depth > 8 else 8)
    form = f"{size[0]},{size[1]},{len(planes)},{depth},{'us'[signed]}@"
    form += ":".join(f"{dx}x{dy}" for dx, dy in spacings)
    levels = [] if "-n " in options else ["-n", "3"]
    with tempfile.TemporaryDirectory() as folder:
        samples = [(sample - offset) % modulus for each in planes for sample in each]
        Path(folder, "in.raw").write_bytes(packed(samples, depth))
        run(folder, "opj_compress", "-i", "in.raw", "-o", "out.j2k", "-F", form, *levels, *options.split())
        return Path(folder, "out.j2k").read_bytes(), planes


def read_pgx(path):
    """The samples of one component, made unsigned."""
    head, data = path.read_bytes().split(b"\n", 1)
    depth, width, height = map(int, head[5:].translate(None, b"+-").split())
    code = "H" if depth > 8 else "B"
    samples = struct.unpack_from(f"{'>' if b'ML' in head else '<'}{width * height}{code}", data)
    return [(sample + ((b"-" in head) << (depth - 1))) % (1 << depth) for sample in samples]


def decompress(content):
    with tempfile.TemporaryDirectory() as folder:
        name = "in.j2k" if content.startswith(SOC) else "in.jp2"
        Path(folder, name).write_bytes(content)
        run(folder, "opj_decompress", "-i", name, "-o", "out.pgx")
        return [read_pgx(path) for path in sorted(Path(folder).glob("*.pgx"))]


def joined(segments):
    return b"".join(struct.pack(">HH", marker, len(data) + 2) + data for marker, data in segments)


def read_segments(stream, at, last):
    segments = []
    while stream[at:at + 2] != last:
        marker, length = struct.unpack_from(">HH", stream, at)
        segments.append((marker, stream[at + 4:at + 2 + length]))
        at += 2 + length
    return segments, at


def take_apart(stream):
    """The main header's segments, and each tile-part as its tile, its segments and its packets."""
    main, at = read_segments(stream, 2, SOT)
    parts = []
    while stream[at:at + 2] == SOT:
        tile, length = struct.unpack_from(">HI", stream, at + 4)
        segments, end = read_segments(stream, at + 12, SOD)
        parts.append((tile, segments, stream[end + 2:at + length]))
        at += length
    return main, parts


def put_together(main, parts):
    out, tiles = SOC + joined(main), [tile for tile, _, _ in parts]
    for index, (tile, segments, packets) in enumerate(parts):
        rest = joined(segments) + SOD + packets
        number, count = tiles[:index].count(tile), tiles.count(tile)
        out += SOT + struct.pack(">HHIBB", 10, tile, 12 + len(rest), number, count) + rest
    return out + EOC


def with_segments(stream, *added):
    main, parts = take_apart(stream)
    return put_together(main + list(added), parts)


def patched(stream, marker, at, data):
    """Overwrites bytes of a segment in the main header."""
    main, parts = take_apart(stream)
    return put_together([(kind, old[:at] + data + old[at + len(data):] if kind == marker else old)
                         for kind, old in main], parts)


def split_packets(packets):
    """Each packet's SOP segment, header and body. The stream must have SOP and EPH markers."""
    return [(SOP + packet[:4], *packet[4:].partition(EPH)) for packet in packets.split(SOP)[1:]]


def with_packed_headers(stream, marker):
    """Moves the packets' headers into short PPM or PPT segments, which stand in reverse order."""
    def segments(data):
        return [(marker, bytes([at // 97]) + data[at:at + 97]) for at in range(0, len(data), 97)][::-1]

    main, parts = take_apart(stream)
    headers = [b"".join(header + eph for _, header, eph, _ in split_packets(part[2])) for part in parts]
    bodies = [b"".join(sop + body for sop, _, _, body in split_packets(part[2])) for part in parts]
    if marker == PPM:
        main += segments(b"".join(struct.pack(">I", len(each)) + each for each in headers))
    return put_together(main, [(tile, own + (segments(header) if marker == PPT else []), body)
                               for (tile, own, _), header, body in zip(parts, headers, bodies)])


def box(kind, contents=b""):
    return struct.pack(">I", len(contents) + 8) + kind + contents


def colour_box(space):
    return box(b"colr", struct.pack(">BBBI", 1, 0, 0, space))


def definitions(*channels):
    """Each channel's kind and colour."""
    return box(b"cdef", struct.pack(">H", len(channels))
               + b"".join(struct.pack(">HHH", index, *each) for index, each in enumerate(channels)))


def palette_boxes(entries, depth):
    count = len(entries[0])
    head = struct.pack(">HB", len(entries), count) + bytes([depth - 1] * count)
    mapping = b"".join(struct.pack(">HBB", 0, 1, column) for column in range(count))
    return box(b"pclr", head + packed(sum(entries, ()), depth)) + box(b"cmap", mapping)


def jp2(stream, header=colour_box(SRGB), before=b"", after=b"", brand=b"jp2 "):
    x1, y1, x0, y0 = struct.unpack_from(">4I", stream, 8)
    image = box(b"ihdr", struct.pack(">II", y1 - y0, x1 - x0) + stream[40:43] + b"\7\0\0")
    return (box(b"jP  ", b"\r\n\x87\n") + box(b"ftyp", brand + bytes(4) + b"jp2 ")
            + box(b"jp2h", image + header) + before + box(b"jp2c", stream) + after)
