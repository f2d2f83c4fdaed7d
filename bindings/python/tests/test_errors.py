"""Bad arguments and bad files raise Python's own exceptions, which pickle."""

import pickle
from pathlib import Path

import dxtc
import numpy as np
import pytest
from dxtc import build, decode_blocks, encode, encode_blocks
from PIL import Image
from support import finish, picture, python, save

IMAGE = picture(8, 8)
TEXTURE = encode(IMAGE)
HUGE = np.broadcast_to(np.uint8(0), (65536, 65536))

CASES = [
    (TypeError, "not NoneType", lambda: encode(None)),
    (TypeError, "not str", lambda: encode_blocks("a.png")),
    (TypeError, "not int64", lambda: encode(IMAGE.astype(np.int64))),
    (TypeError, "not object", lambda: encode(IMAGE.astype(object))),
    (TypeError, "'colour'", lambda: encode(IMAGE, colour="srgb")),
    (TypeError, "'flip'", lambda: encode_blocks(IMAGE, flip=True)),
    (TypeError, "'quality'", lambda: TEXTURE.save("b.dds", quality="best")),
    (TypeError, "'rdo'", lambda: TEXTURE.decode(rdo=1)),
    (TypeError, "rdo cannot be a list", lambda: encode(IMAGE, rdo=[1])),
    (TypeError, "format must be a str", lambda: encode_blocks(IMAGE, 7)),
    (TypeError, "width must be an int", lambda: decode_blocks(b"", "bc7", 4.0, 4)),
    (TypeError, "bytes-like", lambda: decode_blocks("text", "bc7", 4, 4)),
    (TypeError, "force must be a bool", lambda: build(".", force="false")),
    (TypeError, "PathLike", lambda: dxtc.open(3)),
    (TypeError, "is made by", dxtc.Texture),
    (ValueError, "`bc9` is not a valid", lambda: encode(IMAGE, format="bc9")),
    (ValueError, "`auto` is not a valid", lambda: encode_blocks(IMAGE, "auto")),
    (ValueError, "from 0 to 100", lambda: encode(IMAGE, rdo=10**30)),
    (ValueError, "`nan`", lambda: encode(IMAGE, keep_coverage=float("nan"))),
    (ValueError, "cannot both", lambda: encode("a.png", pad=True, resize=True)),
    (ValueError, "max_texels raises", lambda: encode(IMAGE, size=(65536, 65536))),
    (ValueError, "max_texels raises", lambda: encode_blocks(HUGE)),
    (ValueError, "0x8", lambda: encode(IMAGE[:, :0])),
    (ValueError, "8 x 8 x 5", lambda: encode(np.zeros((8, 8, 5), np.uint8))),
    (ValueError, r"array is \(256,\)", lambda: encode(IMAGE.ravel())),
    (ValueError, "mode I", lambda: encode(Image.new("I", (4, 4), -1))),
    (ValueError, "no images", lambda: encode([])),
    (ValueError, "need cube", lambda: encode([IMAGE, IMAGE])),
    (ValueError, "6 faces", lambda: encode([IMAGE, IMAGE], cube=True)),
    (ValueError, "image 2", lambda: encode([IMAGE, IMAGE[:4]], array=True)),
    (ValueError, "`tpu`", lambda: encode(IMAGE, backend="tpu")),
    (ValueError, "jobs must be from 1", lambda: encode(IMAGE, jobs=0)),
    (ValueError, "holds 15 bytes", lambda: decode_blocks(bytes(15), "bc7", 4, 4)),
    (ValueError, "holds 0 bytes", lambda: decode_blocks(b"", "bc7", 2**32 - 1, 2**32 - 1)),
    (ValueError, "width must be from", lambda: decode_blocks(bytes(16), "bc7", -4, 4)),
    (ValueError, "uint8 or float32", lambda: TEXTURE.decode(dtype="int8")),
    (ValueError, "no level 99", lambda: TEXTURE.decode(level=99)),
    (ValueError, "no layer 1", lambda: TEXTURE.blocks(layer=1)),
    (ValueError, "level must be from 0", lambda: TEXTURE.decode(level=-1)),
    (ValueError, "cannot tell what to write", lambda: TEXTURE.save("a.png")),
    (ValueError, "needs the container ktx2", lambda: TEXTURE.save("b.dds", zstd=True)),
    (ValueError, "null character", lambda: dxtc.open("a\0.png")),
    (ValueError, "not an image", lambda: dxtc.from_bytes(b"text")),
    (
        ValueError,
        "not a pickled",
        lambda: pickle.loads(pickle.dumps(TEXTURE).replace(b"xt5", b"xt1")),
    ),
    (ValueError, "`slow`", lambda: build(".", quality="slow")),
    (ValueError, "index of the shard", lambda: build(".", shard=(2, 2))),
    (ValueError, "cut.dds, line 1", lambda: list(build("a.png", config="cut.dds"))),
    (FileNotFoundError, "none.png", lambda: encode("none.png")),
    (IsADirectoryError, r"'\.'", lambda: dxtc.open(".")),
    (NotADirectoryError, "a.png/b.dds", lambda: TEXTURE.save("a.png/b.dds")),
    (OSError, "cut.dds: truncated", lambda: dxtc.open("cut.dds")),
    (OSError, "a.png: too large", lambda: encode("a.png", max_texels=63)),
    (OSError, "none.toml", lambda: list(build("a.png", config="none.toml"))),
]


@pytest.mark.parametrize(("kind", "words", "call"), CASES)
def test_the_error_has_its_type_names_its_cause_and_pickles(kind, words, call):
    save("a.png", IMAGE)
    Path("cut.dds").write_bytes(b"DDS |")
    with pytest.raises(kind, match=words) as caught:
        call()
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy)) == (kind, str(caught.value))
    assert sorted(path.name for path in Path().iterdir()) == ["a.png", "cut.dds"]


def test_running_out_of_memory_raises():
    script = """
        import resource, dxtc, numpy
        huge = numpy.broadcast_to(numpy.uint8(0), (32768, 32768))
        dxtc.encode(huge[:4, :4])
        resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
        for call in (dxtc.encode, dxtc.encode_blocks):
            try:
                call(huge)
            except MemoryError:
                print("raised")
    """
    assert finish(python(script)) == (0, "raised\nraised\n", "")
