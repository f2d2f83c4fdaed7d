"""Arrays and Pillow images of every layout, against the command."""

import io
import itertools
import pickle
import struct
import tracemalloc

import dxtc
import numpy as np
import pytest
from PIL import Image, ImageCms
from support import command_file, finish, picture, python, save

LAYOUTS = {
    "crop": lambda a: a[3:20, 5:31],
    "upside down": lambda a: a[::-1],
    "mirrored": lambda a: a[:, ::-1],
    "channels reversed": lambda a: a[..., ::-1],
    "every other": lambda a: a[::2, ::3],
    "transposed": lambda a: a.transpose(1, 0, 2),
    "fortran": np.asfortranarray,
    "planar": lambda a: a.transpose(2, 0, 1).copy().transpose(1, 2, 0),
    "one row": lambda a: a[::-1][4:5],
    "one column": lambda a: a[:, 7:8],
    "repeated row": lambda a: np.broadcast_to(a[0], a.shape),
    "repeated value": lambda a: np.broadcast_to(a[0, 0, 0], a.shape),
    "big-endian": lambda a: a.astype(a.dtype.newbyteorder(">")),
    "unaligned": lambda a: np.frombuffer(b"." + a.tobytes(), a.dtype, offset=1).reshape(a.shape),
}


def as_rgba(array, one):
    channels = [array[..., c] for c in range(array.shape[2])]
    if len(channels) < 3:
        channels[:1] *= 3
    return np.dstack([*channels, np.full_like(channels[0], one)][:4]).copy()


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float16", "float32", "float64"])
def test_any_layout_gives_the_bytes_of_contiguous_rgba(layout, dtype):
    one = {"uint8": 255, "uint16": 65535}.get(dtype, 1)
    values = (picture() / 255 * one).astype(dtype)
    for channels in (1, 2, 3, 4):
        array = LAYOUTS[layout](values[..., :channels].copy())
        plain = as_rgba(array, one).astype(dtype)
        assert dxtc.encode_blocks(array) == dxtc.encode_blocks(plain)
        assert dxtc.encode(array) == dxtc.encode(plain)


@pytest.mark.parametrize("channels", [0, slice(2), slice(3), slice(4)])
def test_an_array_gives_the_bytes_of_its_png(channels):
    array = picture()[..., channels]
    assert dxtc.encode(array).to_bytes() == command_file(save("a.png", array))


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA", "I;16", "P+", "L+", "RGB+"])
def test_a_pillow_image_gives_the_bytes_of_its_png(mode):
    image = Image.fromarray(picture())
    if mode == "I;16":
        image = Image.fromarray(picture()[..., 0].astype(np.uint16) * 251)
    else:
        image = image.convert("RGB" if "A" not in mode else "RGBA").convert(mode.rstrip("+"))
    image.save("a.png", **{"transparency": image.getpixel((3, 3))} if "+" in mode else {})
    with Image.open("a.png") as opened:
        assert dxtc.encode(opened).to_bytes() == command_file("a.png")


def test_two_channels_are_red_and_green_for_bc5():
    xy = picture()[..., :2]
    path = save("xy0.png", np.dstack([xy, np.zeros_like(xy[..., 0])]))
    assert dxtc.encode_blocks(xy, "bc5") == dxtc.encode_blocks(picture(), "bc5")
    normals = dxtc.encode(xy, format="auto", normal_map=True)
    assert normals.to_bytes() == command_file(f"{path} -f auto --normal-map")


def test_floats_are_light_and_come_back_as_floats():
    light = np.full((8, 8, 3), [16.0, 2.0, 0.5])
    texture = dxtc.encode(light, format="auto")
    assert (texture.format, texture.decode().dtype) == ("bc6h", np.float32)
    assert (texture.decode(level=1) == [16, 2, 0.5, 1]).all()
    assert (texture.decode(exposure=-2) == [255, 188, 99, 255]).all()
    assert (dxtc.decode_blocks(texture.blocks(), "bc6h", 8, 8) == [16, 2, 0.5, 1]).all()
    with pytest.warns(dxtc.DxtcWarning, match="dxt1 clips 100%") as caught:
        dxtc.encode(light, format="dxt1")
    assert caught[0].filename == __file__


@pytest.mark.parametrize("format", ["dxt1", "bc4s", "bc6h", "bc7"])
def test_floats_that_are_not_numbers_are_encoded(format):
    odd = np.resize([np.nan, np.inf, -np.inf, 1e300, -1.0], (8, 8, 4))
    assert np.isfinite(dxtc.decode_blocks(dxtc.encode_blocks(odd, format), format, 8, 8)).all()


@pytest.mark.parametrize("format", ["dxt1", "dxt3", "dxt5", "bc4", "bc5", "bc7"])
def test_blocks_are_those_of_the_commands_file(format):
    blocks = dxtc.encode_blocks(picture(), format=format, quality="fast", rdo=90)
    # At a strength that saves little, the command would keep the plain blocks.
    flags = f"-f {format} -q fast --rdo 90 --mips 1 --alpha-cutoff 128"
    file = command_file(f"{save('a.png', picture())} {flags}")
    assert len(blocks) == 70 * (8 if format in ("dxt1", "bc4") else 16)
    assert file.endswith(blocks)
    decoded = dxtc.decode_blocks(blocks, format, 40, 28)
    assert (decoded.shape, decoded.dtype) == ((28, 40, 4), np.uint8)
    assert (decoded == dxtc.open("command.dds").decode(raw=True)).all()


def test_blocks_may_be_any_bytes_like_object():
    red = bytes([0, 0xF8, 0, 0, 0, 0, 0, 0])
    spaced = np.frombuffer(red, np.uint8).repeat(2)[::2]
    for blocks in (red, bytearray(red), memoryview(red), np.frombuffer(red, np.uint16), spaced):
        assert dxtc.decode_blocks(blocks, "BC1_UNORM_SRGB", 2, 1).tolist() == [
            [[255, 0, 0, 255]] * 2
        ]


def test_a_decoded_array_is_writable_and_is_not_copied():
    blocks = dxtc.encode_blocks(np.zeros((512, 512), np.uint8), quality="fast")
    tracemalloc.start()
    decoded = dxtc.decode_blocks(blocks, "dxt5", 512, 512)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    decoded += 1
    assert peak < 100_000
    assert (decoded == [1, 1, 1, 0]).all()


@pytest.mark.parametrize("call", ["encode_blocks(image[1:, 1:]", "encode(image, mips=1"])
def test_an_rgba_array_is_not_copied(call):
    script = f"""
        import dxtc, numpy
        peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) >> 10
        image = numpy.full((4096, 8192, 4), 255, numpy.uint8)
        before = peak()
        dxtc.{call}, format="dxt1", quality="fast")
        print(peak() - before)
    """
    code, mebibytes, errors = finish(python(script))
    # The image has 128 MiB, and its blocks have 16.
    assert (code, errors) == (0, "")
    assert int(mebibytes) < 48


@pytest.mark.parametrize("mode", ["I", "I;16+", "F", "RGBa", "La"])
@pytest.mark.parametrize("format", ["dxt5", "rgba32f"])
def test_a_pillow_image_of_any_mode_gives_the_bytes_of_its_file(mode, format):
    values = np.arange(64).reshape(8, 8) * 1000
    keywords = {}
    if mode == "I":
        path, image = "a.png", Image.fromarray(values.astype(np.int32))
        Image.fromarray(values.astype(np.uint16)).save(path)
    elif mode == "I;16+":
        Image.fromarray(values.astype(np.uint16)).save(path := "a.png", transparency=5000)
        image = Image.open(path)
    elif mode == "F":
        path, image = "a.tif", Image.fromarray((values / 64000).astype(np.float32))
        image.save(path)
    else:
        path, image = "a.png", Image.fromarray(picture(8, 8)).convert(mode.upper()).convert(mode)
        Image.frombytes(mode.upper(), image.size, image.tobytes()).save(path)
        keywords = {"alpha": "premultiplied"}
    assert dxtc.encode(image, format=format, **keywords) == dxtc.encode(
        path, format=format, **keywords
    )
    if keywords:
        straight = dxtc.encode(image, format="rgba8").decode().astype(int)
        assert abs(straight - np.asarray(image.convert(mode.upper()).convert("RGBA"))).max() <= 1


def test_an_opened_pillow_image_has_the_name_and_orientation_of_its_file():
    exif = Image.Exif()
    exif[0x112] = 6
    Image.fromarray(picture(8, 12)).save("a_orm.png", exif=exif)
    texture = dxtc.encode(Image.open("a_orm.png"))
    assert (texture.role, texture) == ("data", dxtc.encode("a_orm.png"))


def press():
    """An ICC profile for CMYK: a grid of Lab, and a table that gives black less than all the ink."""

    def table(inputs, outputs, grid):
        identity = struct.pack(">9i", *(65536 * np.eye(3, dtype=int)).flat)
        ramp = bytes(range(256))
        head = b"mft1" + struct.pack(">4x3Bx", inputs, outputs, 2) + identity
        return head + ramp * inputs + bytes(grid) + ramp * outputs

    labs = [
        (255 - 40 * (c + m) - 10 * y - 140 * k, 128 + 20 * (m - c), 128 + 20 * (y - c))
        for c, m, y, k in itertools.product((0, 1), repeat=4)
    ]
    to_lab, to_inks = table(4, 3, itertools.chain(*labs)), table(3, 4, [150, 150, 150, 230] * 8)
    start = 132 + 3 * 12
    places = [(b"A2B0", start, to_lab), (b"A2B1", start, to_lab)]
    places += [(b"B2A0", start + len(to_lab), to_inks)]
    tags = b"".join(struct.pack(">4sII", name, at, len(data)) for name, at, data in places)
    size = start + len(to_lab) + len(to_inks)
    head = struct.pack(">I4xI12s12x4s88xI", size, 0x2100000, b"prtrCMYKLab ", b"acsp", 3)
    return head + tags + to_lab + to_inks


@pytest.mark.parametrize("name", ["inks.tif", "inks.jpg", "ycck.jpg"])
def test_cmyk_is_converted_by_its_profile_as_little_cms_does(name):
    Image.frombytes("CMYK", (12, 8), picture(8, 12).tobytes()).save(name, icc_profile=press())
    if name == "ycck.jpg":
        with open(name, "r+b") as file:
            file.seek(file.read().index(b"Adobe") + 11)
            file.write(b"\2")
    with Image.open(name) as image:
        image.load()
    expected = ImageCms.profileToProfile(
        image,
        io.BytesIO(press()),
        ImageCms.createProfile("sRGB"),
        ImageCms.Intent.RELATIVE_COLORIMETRIC,
        "RGB",
        flags=ImageCms.Flags.BLACKPOINTCOMPENSATION | ImageCms.Flags.NOOPTIMIZE,
    )
    for source in (name, image):
        for ignores, right in ((False, expected), (True, image.convert("RGB"))):
            texels = dxtc.encode(source, format="rgba8", ignore_profile=ignores).decode()
            assert abs(texels[..., :3].astype(int) - np.asarray(right)).mean() < 0.5


def test_sixteen_bits_keep_their_values():
    heights = np.arange(30000, 30064, dtype=np.uint16).reshape(8, 8)
    texture = dxtc.encode(heights, role="height")
    assert (texture.format, texture.blocks()) == ("r16", heights.astype("<u2").tobytes())
    assert pickle.loads(pickle.dumps(texture)).to_bytes() == texture.to_bytes()
    # As colour they are sRGB, as in a PNG file.
    assert dxtc.encode(heights, format="rgba32f").decode()[0, 0, 0] == pytest.approx(
        0.177, abs=1e-3
    )
