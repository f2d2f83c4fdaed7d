"""The bare blocks of one image, with no mips and no file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

from . import _arguments, _arrays, _native, _runners
from ._keywords import BlockKeywords, Work

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray


def encode_blocks(
    image: _arrays.Image,
    format: str = "dxt5",
    *,
    max_texels: int | None = None,
    **keywords: Unpack[BlockKeywords],
) -> bytes:
    """Compresses one image, and returns its blocks row by row.

    `image` is an array or a Pillow image, as for `encode`. Values are converted as they are, with
    no sRGB curve. An RGBA array is read in place, even if it is a crop of a larger one.

    The keywords are those of `Work`, and the settings `quality`, `rdo`, `weight_by_alpha`,
    `perceptual`, `channel_weights`, `alpha_rounding`, `alpha_cutoff`, `alpha` and `color_space`.
    That last one matters only to ASTC and UASTC, which are fitted as linear unless it is "srgb".
    """
    settings = _arguments.settings(keywords, BlockKeywords)
    format = _arguments.text("format", format)
    as_stored = {"format": format, "ignore_profile": True}
    array = _arrays.image(image, as_stored, _arguments.texel_limit(max_texels))
    return _native.encode_blocks(_runners.runner(keywords), array, format, settings)


def decode_blocks(
    blocks: _arrays.Bytes,
    format: str,
    width: int,
    height: int,
    *,
    dtype: DTypeLike | None = None,
    color_space: str = "linear",
    **work: Unpack[Work],
) -> NDArray[Any]:
    """Decompresses blocks to their stored values, as an array of height x width x 4.

    `dtype` is uint8 or float32. It is float32 by default for BC6H. As uint8, the -1 to 1 of a
    signed format are 0 to 255.
    `color_space` is that of the texture, "linear" or "srgb". ASTC and UASTC round by it.
    No curve is applied to the values.
    """
    _arguments.only(work, Work)
    size = _arguments.whole("width", width, 1), _arguments.whole("height", height, 1)
    data, floats = _arrays.byte_array(blocks), _arrays.wants_floats(dtype)
    names = _arguments.text("format", format), _arguments.text("color_space", color_space)
    return _arrays.result(_native.decode_blocks(_runners.runner(work), data, *names, size, floats))
