"""Khronos's `ktx` validates and transcodes our UASTC, and we read what it writes.

`scripts/test-readers` installs it and runs this. DXTC and KTX name the two commands.
"""

import itertools
import struct
import unittest

import numpy as np
from PIL import Image
from readers import SAMPLE, WithKtx, rgba

QUALITIES = ["fast", "balanced", "best"]
SPACES = {"srgb": "SRGB", "linear": "UNORM"}
# Where a KTX2 file has its number of levels, and the offset and the length of each.
LEVEL_COUNT = 40
LEVEL_INDEX = 80
# Where it has its descriptor's offset, and where that has its colour model and its channel ID.
DESCRIPTOR, MODEL, CHANNEL_ID = 48, 12, 31
MODEL_UASTC, RGBA = 166, 3


def levels(path):
    """The bytes of each level of a KTX2 file that has no supercompression."""
    file = path.read_bytes()
    (count,) = struct.unpack_from("<I", file, LEVEL_COUNT)
    places = (struct.unpack_from("<QQ", file, LEVEL_INDEX + 24 * n) for n in range(count))
    return [file[offset : offset + length] for offset, length in places]


def psnr(image, source):
    errors = np.asarray(image, float) - np.asarray(source, float)
    return 10 * np.log10(255**2 / np.mean(errors**2))


class Uastc(WithKtx):
    def setUp(self):
        super().setUp()
        rgba(SAMPLE).resize((128, 128)).save(self.source)
        self.opaque = self.folder / "opaque.png"
        backdrop = Image.radial_gradient("L").resize((128, 128)).convert("RGBA")
        Image.alpha_composite(backdrop, rgba(self.source)).convert("RGB").save(self.opaque)

    def ours(self, source, *flags):
        return self.encode("ours.ktx2", source, "-f", "uastc", *flags)

    def theirs(self, sources, *flags, channels="R8G8B8A8", space="srgb"):
        path = self.folder / "theirs.ktx2"
        named = ["--format", f"{channels}_{SPACES[space]}", "--assign-tf", space]
        self.ktx("create", *named, "--encode", "uastc", *flags, *sources, path)
        return path

    def transcode(self, path, target):
        self.ktx("transcode", "--target", target, path, self.folder / "transcoded.ktx2")
        return self.folder / "transcoded.ktx2"

    def assert_read_alike(self, path):
        """Our ASTC of the file has the same blocks as theirs, and the file's own texels."""
        astc = self.encode("astc.ktx2", path, "-f", "astc4x4")
        self.assert_valid(astc)
        self.assertTrue(levels(astc) == levels(self.transcode(path, "astc")))
        self.assertTrue(self.stored_texels(astc) == self.stored_texels(path))

    def stored_texels(self, path):
        """The levels as RGBA8. Their ASTC loses the layout of channels, so ours is not applied."""
        file = bytearray(path.read_bytes().replace(b"KTXswizzle", b"xxxswizzle"))
        (descriptor,) = struct.unpack_from("<I", file, DESCRIPTOR)
        if file[descriptor + MODEL] == MODEL_UASTC:
            file[descriptor + CHANNEL_ID] = RGBA
        bare = self.folder / "bare.ktx2"
        bare.write_bytes(file)
        return levels(self.encode("texels.ktx2", bare, "-f", "rgba8"))

    def assert_extracted_alike(self, path, space):
        # For sRGB, their transcoder to RGBA8 keeps the rounding of a linear texture. Their decoder
        # of ASTC has that of a GPU.
        picture = self.folder / "extracted.png"
        self.ktx("extract", path, picture)
        self.assert_near(self.decode(path), rgba(picture), int(space == "srgb"))
        self.ktx("extract", self.transcode(path, "astc"), picture)
        self.assert_near(self.decode(path, "--raw"), rgba(picture), 0)

    def test_each_role_makes_a_texture_for_gltf(self):
        for source, role in itertools.product(
            [self.source, self.opaque], ["color", "normal", "data"]
        ):
            with self.subTest(source=source.name, role=role):
                self.ktx("validate", "--gltf-basisu", self.ours(source, "--role", role))

    def test_our_files_are_read_alike(self):
        flags = [["-q", quality] for quality in QUALITIES] + [["--rdo", 60], ["--size", "9x6"]]
        for source, space, more in itertools.product([self.source, self.opaque], SPACES, flags):
            with self.subTest(source=source.name, space=space, flags=more):
                path = self.ours(source, "--color-space", space, *more)
                self.assert_read_alike(path)
                self.assert_extracted_alike(path, space)

    def test_their_files_are_read_alike(self):
        flags = [["--uastc-quality", level] for level in range(4)]
        flags.append(["--uastc-rdo", "--uastc-rdo-l", 4, "--zstd", 9, "--generate-mipmap"])
        for space, more in itertools.product(SPACES, flags):
            with self.subTest(space=space, flags=more):
                path = self.theirs([self.source], *more, space=space)
                self.assert_read_alike(path)
                self.assert_extracted_alike(path, space)

    def test_their_shapes_are_read_alike(self):
        small = self.folder / "small.png"
        rgba(self.source).resize((18, 18)).save(small)
        shapes = [(3, ["--layers", 3]), (6, ["--cubemap"]), (12, ["--cubemap", "--layers", 2])]
        shapes = [(count, [*flags, "--generate-mipmap"]) for count, flags in shapes]
        for count, flags in [*shapes, (3, ["--depth", 3])]:
            with self.subTest(flags):
                path = self.theirs([small] * count, *flags, "--uastc-quality", 0)
                self.assert_read_alike(path)
                self.assert_valid(self.encode("kept.ktx2", path, "-f", "keep"))

    def test_their_layouts_of_channels_are_read_alike_and_kept(self):
        for channels, flags in [("R8", []), ("R8G8", []), ("R8G8B8", ["--normal-mode"])]:
            with self.subTest(channels=channels, flags=flags):
                path = self.theirs([self.opaque], *flags, channels=channels, space="linear")
                self.assert_read_alike(path)
                self.assert_extracted_alike(path, "linear")
                kept = self.encode("kept.ktx2", path, "-f", "keep")
                self.assert_valid(kept)
                self.assert_extracted_alike(kept, "linear")

    def test_each_target_is_about_as_good_as_from_their_encoder(self):
        # The targets without alpha are judged on the opaque image.
        cases = [
            (self.source, ["bc7", "bc3", "etc-rgba"]),
            (self.opaque, ["bc7", "bc1", "etc-rgb"]),
        ]
        for (source, targets), (quality, level) in itertools.product(
            cases, zip(QUALITIES, [0, 2, 3])
        ):
            files = [
                self.ours(source, "-q", quality),
                self.theirs([source], "--uastc-quality", level),
            ]
            for target in targets:
                with self.subTest(source=source.name, quality=quality, target=target):
                    ours, theirs = (
                        psnr(self.decode(self.transcode(it, target)), rgba(source)) for it in files
                    )
                    self.assertGreater(ours, theirs - 0.3)

    def test_an_opaque_image_stays_opaque_on_every_target(self):
        targets = ["astc", "bc7", "bc3", "bc1", "etc-rgba", "etc-rgb", "rgba8"]
        for flags in [["-q", quality] for quality in QUALITIES] + [["--rdo", 100]]:
            path = self.ours(self.opaque, *flags)
            for target in targets:
                with self.subTest(flags=flags, target=target):
                    texels = self.encode("texels.ktx2", self.transcode(path, target), "-f", "rgba8")
                    self.assertEqual({a for level in levels(texels) for a in level[3::4]}, {255})


if __name__ == "__main__":
    unittest.main()
