"""ASTC: its containers, and the colour space that its rounding depends on."""

import pickle
from pathlib import Path

import dxtc
import numpy as np
import pytest
from support import command_file, picture, save

FAST = {"format": "astc8x5", "quality": "fast"}
FLAGS = "-f astc8x5 -q fast"


def test_each_container_has_the_commands_bytes_and_ktx2_is_the_default():
    texture = dxtc.encode(save("a.png", picture()), **FAST)
    for it in (texture, pickle.loads(pickle.dumps(texture))):
        assert it.to_bytes() == command_file(f"a.png {FLAGS}", "command.ktx2")
        it.save("a.astc")
        assert Path("a.astc").read_bytes() == command_file(f"a.png {FLAGS}", "command.astc")
    assert dxtc.open("command.ktx2").to_bytes() == texture.to_bytes()
    bare = dxtc.open("a.astc")
    assert (bare.format, bare.levels, bare.color_space) == ("astc8x5", 1, None)
    assert (bare.decode() == texture.decode()).all()


def test_what_a_container_cannot_hold_is_refused():
    with pytest.raises(ValueError, match="write KTX2"):
        dxtc.encode(picture(), container="dds", **FAST)
    texture = dxtc.encode(picture(), mips=2, **FAST)
    with pytest.raises(ValueError, match="write KTX2"):
        texture.save("a.dds")
    for it in (texture, dxtc.from_bytes(texture.to_bytes())):
        with pytest.raises(ValueError, match="a mip chain"):
            it.save("a.astc")
    assert not list(Path().glob("a.*"))


def test_blocks_are_fitted_and_rounded_for_their_colour_space():
    for space, other in [("srgb", "linear"), ("linear", "srgb")]:
        texture = dxtc.encode(picture(), color_space=space, **FAST)
        blocks = dxtc.encode_blocks(picture(), color_space=space, **FAST)
        assert (blocks, len(blocks)) == (texture.blocks(), 5 * 6 * 16)
        place = (blocks, "astc8x5", 40, 28)
        decoded = dxtc.decode_blocks(*place, color_space=space)
        assert (decoded == texture.decode()).all()
        assert (decoded != dxtc.decode_blocks(*place, color_space=other)).any()
        floats = dxtc.decode_blocks(*place, color_space=space, dtype=np.float32)
        assert (np.rint(255 * floats) == decoded).all()
    with pytest.raises(ValueError, match="`cmyk`"):
        dxtc.decode_blocks(*place, color_space="cmyk")


def test_uastc_has_the_commands_bytes_and_becomes_astc_with_no_loss():
    texture = dxtc.encode(save("a.png", picture()), format="uastc", quality="fast")
    for it in (texture, pickle.loads(pickle.dumps(texture))):
        assert it.to_bytes() == command_file("a.png -f uastc -q fast", "command.ktx2")
    assert texture.to_bytes(zstd=False) != texture.to_bytes()
    assert dxtc.open("command.ktx2").to_bytes() == texture.to_bytes()
    assert (dxtc.encode("command.ktx2", format="astc4x4").decode() == texture.decode()).all()
    decoded = dxtc.decode_blocks(texture.blocks(), "uastc", 40, 28, color_space="srgb")
    assert (decoded == texture.decode()).all()
