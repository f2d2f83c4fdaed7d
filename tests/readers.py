"""Other programs read what dxtc writes: Pillow, OpenEXR, and Khronos's `ktx validate`.

`scripts/test-readers` installs them and runs this. DXTC and KTX name the two commands.
"""

import itertools
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import Imath
import numpy as np
import OpenEXR
from PIL import Image, ImageChops, ImageOps

SAMPLE = Path(__file__).resolve().parent.parent / "samples" / "butterfly.png"
FORMATS = ["dxt1", "dxt2", "dxt3", "dxt4", "dxt5", "bc4", "bc5", "bc7", "dxt5nm", "rxgb", "rgba8"]
WIDE_FORMATS = ["bc6h", "bc6hs", "bc4s", "bc5s"]
ASTC_FORMATS = ["astc4x4", "astc6x5", "astc12x12", "uastc"]
FOOTPRINTS = "4x4 5x4 5x5 6x5 6x6 8x5 8x6 8x8 10x5 10x6 10x8 10x10 12x10 12x12"
PLAIN_FORMATS = [
    "r8",
    "rg8",
    "bgra8",
    "r16",
    "rg16",
    "rgba16",
    "r16f",
    "r32f",
    "rgb9e5",
    "rg11b10f",
]
SKY = SAMPLE.with_name("sky.hdr")


def dxtc(*arguments):
    subprocess.run([os.environ["DXTC"], *map(str, arguments), "--backend", "cpu"], check=True)


def rgba(path):
    with Image.open(path) as image:
        return image.convert("RGBA")


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.source = self.folder / "source.png"
        rgba(SAMPLE).resize((52, 52)).save(self.source)

    def encode(self, name, *arguments):
        dxtc("encode", *arguments, "-o", self.folder / name, "--no-config", "--quiet")
        return self.folder / name

    def decode(self, path, *flags):
        dxtc("decode", path, "-o", self.folder / "decoded.png", *flags)
        return rgba(self.folder / "decoded.png")

    def assert_near(self, actual, expected, tolerance):
        self.assertEqual(actual.size, expected.size)
        extrema = ImageChops.difference(actual, expected).getextrema()
        self.assertLessEqual(max(high for _, high in extrema), tolerance)


class Pillow(InFolder):
    def test_it_reads_our_dds_to_our_values(self):
        # Pillow has no FourCC for DXT2, DXT4 or RXGB, and no sRGB form of BC1 to BC3.
        legacy = [(name,) for name in FORMATS if name not in ("dxt2", "dxt4", "rxgb")]
        dx10 = [(name, "--dx10", "--color-space", "linear") for name in FORMATS]
        for flags in legacy + dx10 + [("R8G8B8A8_UNORM_SRGB",)]:
            with self.subTest(flags):
                texture = self.encode("a.dds", self.source, "-f", *flags)
                # Both show BC4 as grey.
                ours = self.decode(texture) if flags[0] == "bc4" else self.decode(texture, "--raw")
                self.assert_near(rgba(texture), ours, 1)

    def test_it_reads_our_bc7_exactly(self):
        opaque = self.folder / "opaque.png"
        rgba(self.source).convert("RGB").save(opaque)
        names, qualities = ["BC7_UNORM", "BC7_UNORM_SRGB"], ["fast", "balanced", "best"]
        for source, name, quality in itertools.product([SAMPLE, opaque], names, qualities):
            with self.subTest(source=source.name, name=name, quality=quality):
                texture = self.encode("a.dds", source, "-f", name, "-q", quality, "--size", "90x70")
                self.assert_near(rgba(texture), self.decode(texture), 0)

    def test_it_reads_our_pictures_exactly(self):
        # A flat image would have runs across its rows.
        flat = self.folder / "flat.png"
        Image.new("RGBA", (20, 20), (100, 100, 100, 255)).save(flat)
        # One texel makes a file shorter than the footer that Pillow looks for in TGA.
        texel = self.folder / "texel.png"
        Image.new("RGBA", (1, 1), (10, 20, 30, 40)).save(texel)
        extensions = ["png", "tga", "bmp", "tif", "webp", "qoi"]
        for source, extension in itertools.product([self.source, flat, texel], extensions):
            with self.subTest(source=source.name, extension=extension):
                picture = self.folder / f"picture.{extension}"
                dxtc("decode", source, "-o", picture)
                self.assert_near(rgba(picture), rgba(source), 0)

    def test_we_read_what_it_writes(self):
        lzw, zlib = {"compression": "tiff_lzw"}, {"compression": "tiff_adobe_deflate"}
        cases = [
            ("tif", ["1", "L", "LA", "P", "RGB", "RGBA", "CMYK"], [{}, lzw, zlib]),
            ("tif", ["1"], [{"compression": "group4"}]),
            ("tif", ["L", "RGB", "YCbCr"], [{"compression": "jpeg"}]),
            ("tga", ["L", "LA", "P", "RGB", "RGBA"], [{}, {"rle": True}]),
            ("bmp", ["1", "L", "P", "RGB", "RGBA"], [{}]),
            ("dds", ["L", "LA", "RGB", "RGBA"], [{}]),
        ]
        for extension, modes, all_options in cases:
            for mode, options in itertools.product(modes, all_options):
                with self.subTest(extension=extension, mode=mode, options=options):
                    image = rgba(self.source)
                    image = (image if "A" in mode else image.convert("RGB")).convert(mode)
                    path = self.folder / f"theirs.{extension}"
                    image.save(path, **options)
                    if options.get("compression") == "jpeg":
                        self.assert_near(self.decode(path), rgba(path), 4)
                    else:
                        self.assert_near(self.decode(path), image.convert("RGBA"), 1)

    def test_we_turn_images_as_it_does(self):
        image = rgba(self.source).convert("RGB").crop((0, 0, 40, 24))
        for extension, orientation in itertools.product(["jpg", "png", "webp"], range(1, 9)):
            with self.subTest(extension=extension, orientation=orientation):
                path, exif = self.folder / f"turned.{extension}", Image.Exif()
                exif[0x112] = orientation
                image.save(path, exif=exif, lossless=True, subsampling=0)
                with Image.open(path) as stored:
                    upright = ImageOps.exif_transpose(stored).convert("RGBA")
                self.assert_near(self.decode(path), upright, 4)


class Exr(InFolder):
    def assert_we_read(self, path, tolerance):
        """Our copy of a file has the values that OpenEXR's own library reads from it."""
        ours = self.folder / "ours.exr"
        dxtc("decode", path, "-o", ours)
        theirs, ours = (OpenEXR.File(str(it)).channels()["RGBA"].pixels for it in (path, ours))
        self.assertEqual(ours.dtype, theirs.dtype)
        np.testing.assert_allclose(ours, theirs, rtol=tolerance, atol=tolerance / 1000)

    def test_each_compression_comes_back(self):
        light = np.asarray(rgba(self.source))[:45] ** 2.0 / 999
        names = ["NO", "RLE", "ZIPS", "ZIP", "PIZ", "PXR24", "B44", "B44A", "DWAA", "DWAB"]
        for name, dtype, tiled in itertools.product(names, ["f2", "f4"], [False, True]):
            with self.subTest(name=name, dtype=dtype, tiled=tiled):
                header = {"compression": getattr(OpenEXR, f"{name}_COMPRESSION")}
                if tiled:
                    header |= {"type": OpenEXR.tiledimage, "tiles": OpenEXR.TileDescription()}
                path = self.folder / "theirs.exr"
                OpenEXR.File(header, {"RGBA": light.astype(dtype)}).write(str(path))
                # Decoders of DWA differ in how they round its cosine transform.
                self.assert_we_read(path, 0.01 if name.startswith("DWA") else 0)

    def test_subsampled_chroma_is_read_in_each_compression(self):
        luminance = np.linspace(0.5, 1, 44 * 20).reshape(44, 20).astype("f2")
        weights = np.array([0.2126, 0.7152, 0.0722])
        green = (1 - 1.5 * weights[0] - 0.25 * weights[2]) / weights[1]
        expected = luminance[..., None] * np.array([1.5, green, 0.25])
        for name in ["NO", "RLE", "ZIPS", "ZIP", "PIZ", "PXR24", "B44", "B44A", "DWAA", "DWAB"]:
            with self.subTest(name):
                header = OpenEXR.Header(20, 44)
                half = Imath.PixelType(Imath.PixelType.HALF)
                steps = {"Y": 1, "RY": 2, "BY": 2}
                header["channels"] = {it: Imath.Channel(half, n, n) for it, n in steps.items()}
                code = getattr(OpenEXR, f"{name}_COMPRESSION").value
                header["compression"] = Imath.Compression(code)
                theirs, ours = self.folder / "theirs.exr", self.folder / "ours.exr"
                file = OpenEXR.OutputFile(str(theirs), header)
                red, blue = (np.full((22, 10), it, "f2").tobytes() for it in (0.5, -0.75))
                file.writePixels({"Y": luminance.tobytes(), "RY": red, "BY": blue})
                file.close()
                dxtc("decode", theirs, "-o", ours)
                pixels = OpenEXR.File(str(ours)).channels()["RGB"].pixels
                np.testing.assert_allclose(pixels, expected, rtol=0.03)

    def test_other_primaries_are_converted(self):
        aces = (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, 0.32168, 0.33767)
        theirs, ours = self.folder / "theirs.exr", self.folder / "ours.exr"
        # The first column of the matrix from ACES 2065-1 to linear sRGB.
        light = np.array([[[1, 0, 0]]], "f4")
        OpenEXR.File({"chromaticities": aces}, {"RGB": light}).write(str(theirs))
        dxtc("decode", theirs, "-o", ours)
        pixels = OpenEXR.File(str(ours)).channels()["RGB"].pixels
        np.testing.assert_allclose(pixels[0, 0], [2.5217, -0.2765, -0.0154], atol=1e-3)


class WithKtx(InFolder):
    def ktx(self, *arguments):
        command = [os.environ["KTX"], *map(str, arguments)]
        ran = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(ran.returncode, 0, ran.stdout + ran.stderr)

    def assert_valid(self, path):
        self.ktx("validate", "--warnings-as-errors", path)


class Khronos(WithKtx):
    def test_every_format_and_shape_is_valid(self):
        one = [self.source]
        cube = self.encode("cube.dds", *one * 6, "--cube")
        variants = [
            one,
            [*one, "--zstd"],
            [*one, "--zstd-level", "19"],
            [*one, "--flip", "--size", "9x6"],
            [*one, "--color-space", "linear", "--mips", "1"],
            [*one, "--color-space", "srgb", "--alpha", "premultiplied"],
            [*one, "--premultiply"],
            [*one, "--array"],
            [*one * 3, "--array"],
            [*one * 6, "--cube"],
            [cube, "--array"],
            [*one * 3, "--volume", "--flip"],
        ]
        names = FORMATS + WIDE_FORMATS + PLAIN_FORMATS + ASTC_FORMATS
        for name, arguments in itertools.product(names, variants):
            with self.subTest(format=name, arguments=arguments):
                self.assert_valid(self.encode("a.ktx2", *arguments, "-f", name))

    def test_every_type_of_texel_is_valid_and_keeps_its_bytes(self):
        theirs, raw, again = (self.folder / name for name in ["theirs.ktx2", "a.raw", "b.raw"])
        for name, size in [("16_UNORM", 8), ("16_SNORM", 8), ("16_SFLOAT", 8), ("32_SFLOAT", 16)]:
            raw.write_bytes(bytes(n % 60 for n in range(15 * size)))
            create = ["create", "--raw", "--width", 5, "--height", 3, "--format"]
            self.ktx(*create, "R{0}G{0}B{0}A{1}".format(name[:2], name), raw, theirs)
            for flags in [[], ["--zstd"], ["--color-space", "srgb", "--alpha", "premultiplied"]]:
                with self.subTest(name=name, flags=flags):
                    ours = self.encode("ours.ktx2", theirs, "-f", "keep", *flags)
                    self.assert_valid(ours)
                    if "--alpha" not in flags:
                        self.ktx("extract", "--raw", ours, again)
                        self.assertEqual(again.read_bytes(), raw.read_bytes())
        self.assert_valid(self.encode("sky.ktx2", SKY, "-q", "fast"))

    def assert_decoded_alike(self, path):
        theirs = self.folder / "extracted.png"
        self.ktx("extract", path, theirs)
        self.assert_near(self.decode(path), rgba(theirs), 0)

    def test_each_footprint_of_astc_is_read_alike_whoever_wrote_it(self):
        spaces = [("srgb", "SRGB"), ("linear", "UNORM")]
        for size, (space, suffix) in itertools.product(FOOTPRINTS.split(), spaces):
            with self.subTest(size=size, space=space):
                flags = ["-f", f"astc{size}", "-q", "fast", "--color-space", space]
                ours = self.encode("ours.ktx2", self.source, *flags)
                self.assert_valid(ours)
                self.assert_decoded_alike(ours)

                theirs, name = self.folder / "theirs.ktx2", f"ASTC_{size}_{suffix}_BLOCK"
                self.ktx("create", "--format", name, "--assign-tf", space, self.source, theirs)
                self.assert_decoded_alike(theirs)
                self.assert_valid(self.encode("kept.ktx2", theirs, "-f", "keep"))

    def test_we_read_the_etc_and_eac_that_it_transcodes_to(self):
        basis, theirs = self.folder / "uastc.ktx2", self.folder / "theirs.ktx2"
        create = ["create", "--format", "R8G8B8A8_UNORM", "--assign-tf", "linear"]
        self.ktx(*create, "--encode", "uastc", "--generate-mipmap", self.source, basis)
        source = np.asarray(rgba(self.source)).astype(int)
        # It fills the two channels of EAC from red and alpha.
        targets = {
            "etc-rgb": [0, 1, 2],
            "etc-rgba": [0, 1, 2, 3],
            "eac-r11": [0],
            "eac-rg11": [0, 3],
        }
        for target, channels in targets.items():
            with self.subTest(target):
                self.ktx("transcode", "--target", target, basis, theirs)
                ours = np.asarray(self.decode(theirs, "--raw"))[..., : len(channels)]
                self.assertLess(abs(ours - source[..., channels]).mean(), 15)

    def test_alpha_that_is_data_is_valid(self):
        # Our own key for it draws a warning, as every custom key does.
        self.ktx("validate", self.encode("a.ktx2", self.source, "--alpha", "data"))

    def test_we_read_and_keep_what_it_writes(self):
        theirs = self.folder / "theirs.ktx2"
        options = ["--convert-texcoord-origin", "bottom-left", "--swizzle", "bgra", "--layers", 1]
        create = ["create", "--format", "R8G8B8A8_SRGB", "--assign-tf", "srgb"]
        self.ktx(*create, *options, self.source, theirs)
        red, green, blue, alpha = rgba(self.source).split()
        expected = Image.merge("RGBA", (blue, green, red, alpha))
        ours = self.encode("ours.ktx2", theirs, "-f", "keep")
        self.assert_valid(ours)
        for path in [theirs, ours, self.encode("ours.dds", theirs, "-f", "keep")]:
            self.assert_near(self.decode(path), expected, 0)


if __name__ == "__main__":
    unittest.main()
