"""dxtc and Arm's astcenc decode ASTC to exactly the same texels, whoever made the blocks.

`scripts/test-readers` builds astcenc and runs this. ASTCENC names its library, and DXTC our
command.
"""

import ctypes
import itertools
import os
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

SAMPLE = Path(__file__).resolve().parent.parent / "samples" / "butterfly.png"
WIDTHS = [4, 5, 5, 6, 6, 8, 8, 8, 10, 10, 10, 10, 12, 12]
HEIGHTS = [4, 4, 5, 5, 6, 5, 6, 8, 5, 6, 8, 10, 10, 12]
# These are values from astcenc.h.
PROFILES = {"srgb": 0, "linear": 1}
USE_DECODE_UNORM8 = 2
# Where a KTX2 file has the offset and the length of its first level.
LEVEL_INDEX = 80


def dxtc(*arguments):
    command = [os.environ["DXTC"], *map(str, arguments), "--backend", "cpu", "--overwrite"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def random_blocks(count):
    """Random bits. One block in 16 starts as a void extent, which would otherwise be rare."""
    words = np.random.default_rng(1).integers(0, 1 << 16, (count, 8), dtype="<u2")
    words[::16, 0] = words[::16, 0] & 0xF000 | 0xDFC
    return words.tobytes()


class Rgba8(ctypes.Structure):
    """`astcenc_image`. Its type of texel stays 0, which is bytes."""

    _fields_ = (
        ("size", ctypes.c_uint * 3),
        ("data_type", ctypes.c_uint),
        ("slices", ctypes.POINTER(ctypes.c_void_p)),
    )


class Astcenc:
    """astcenc's C interface, for images of one size."""

    def __init__(self, profile, footprint, size):
        self.library, self.context = ctypes.CDLL(os.environ["ASTCENC"]), ctypes.c_void_p()
        # Only astcenc reads its configuration, which is far smaller than this.
        config, effort = (ctypes.c_uint64 * 128)(), ctypes.c_float(10)
        self.call("config_init", profile, *footprint, 1, effort, USE_DECODE_UNORM8, config)
        self.call("context_alloc", config, 1, ctypes.byref(self.context), None)
        self.texels = ctypes.create_string_buffer(4 * size[0] * size[1])
        slices = (ctypes.c_void_p * 1)(ctypes.addressof(self.texels))
        self.image = ctypes.pointer(Rgba8((*size, 1), 0, slices))
        self.swizzle = (ctypes.c_uint * 4)(0, 1, 2, 3)

    def call(self, name, *arguments):
        if status := getattr(self.library, f"astcenc_{name}")(*arguments):
            raise RuntimeError(f"astcenc_{name} gave error {status}")

    def compress(self, texels, length):
        self.texels.raw, blocks = texels, ctypes.create_string_buffer(length)
        length = ctypes.c_size_t(length)
        self.call("compress_image", self.context, self.image, self.swizzle, blocks, length, 0)
        return blocks.raw

    def decompress(self, blocks):
        length = ctypes.c_size_t(len(blocks))
        self.call("decompress_image", self.context, blocks, length, self.image, self.swizzle, 0)
        return self.texels.raw

    def close(self):
        self.library.astcenc_context_free(self.context)


class Decoding(unittest.TestCase):
    def check(self, picture, footprint, space):
        """Compares the texels of our blocks, of its own, and of random ones."""
        judge = Astcenc(PROFILES[space], footprint, picture.size)
        self.addCleanup(judge.close)
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        source, texture, decoded = (folder / name for name in ["a.png", "a.ktx2", "b.png"])
        picture.save(source)
        settings = ["-f", "astc{}x{}".format(*footprint), "-q", "fast", "--color-space", space]
        dxtc("encode", source, "-o", texture, *settings, "--mips", "1", "--quiet")
        file = bytearray(texture.read_bytes())
        start, length = struct.unpack_from("<QQ", file, LEVEL_INDEX)
        for writer, blocks in {
            "dxtc": bytes(file[start : start + length]),
            "astcenc": judge.compress(picture.tobytes(), length),
            "random": random_blocks(length // 16),
        }.items():
            file[start : start + length] = blocks
            texture.write_bytes(file)
            dxtc("decode", texture, "-o", decoded, "--raw")
            with Image.open(decoded) as ours:
                self.assertTrue(ours.convert("RGBA").tobytes() == judge.decompress(blocks), writer)

    def test_every_footprint_in_both_colour_spaces(self):
        with Image.open(SAMPLE) as sample:
            picture = sample.convert("RGBA").resize((301, 199))
        for footprint, space in itertools.product(zip(WIDTHS, HEIGHTS, strict=True), PROFILES):
            with self.subTest(footprint=footprint, space=space):
                self.check(picture, footprint, space)


if __name__ == "__main__":
    unittest.main()
