"""Compresses textures to BC1-BC7, ASTC and UASTC for GPUs, and back.

    texture = dxtc.encode("leaf.png", format="bc7", keep_coverage=0.5)
    texture.save("leaf.ktx2")
    array = dxtc.open("leaf.ktx2").decode(level=2)

`encode_blocks` and `decode_blocks` work on the bare blocks of one image, and `build` on a tree of
files. Keywords are the flags of `dxtc encode`, and give its bytes: see `Settings` and `Work`.

Wrong arguments raise `TypeError` or `ValueError`, and files that cannot be read or written raise
`OSError`. Every call releases the GIL while it works, and may be made from any thread.
"""

from ._arguments import DxtcWarning
from ._blocks import decode_blocks, encode_blocks
from ._build import Clipped, FileWarning, Record, Rule, build
from ._keywords import Settings, Work
from ._native import VERSION as _VERSION
from ._texture import Texture, encode, from_bytes, open

__version__: str = _VERSION

__all__ = [
    "Clipped",
    "DxtcWarning",
    "FileWarning",
    "Record",
    "Rule",
    "Settings",
    "Texture",
    "Work",
    "build",
    "decode_blocks",
    "encode",
    "encode_blocks",
    "from_bytes",
    "open",
]

# A pickle names a class by its module, and only this one is sure to stay.
for _class in (DxtcWarning, Record, Texture):
    _class.__module__ = __name__
