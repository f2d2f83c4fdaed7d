"""Whole textures, with their mips: encoding, opening, decoding and saving them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from . import _arguments, _arrays, _native, _runners
from ._keywords import FileSettings, Keywords, Work

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

Source: TypeAlias = "_arguments.Path | _arrays.Image | Texture"


class Texture:
    """The images of a 2D texture, cube, array or volume at each mip level.

    `encode`, `open` and `from_bytes` make one. It never changes, and it can be pickled.
    """

    __slots__ = ("_inner",)
    _inner: _native.Texture

    def __init__(self) -> None:
        raise TypeError("a Texture is made by dxtc.encode, dxtc.open or dxtc.from_bytes")

    @property
    def format(self) -> str:
        """The block format, such as "bc7", or that of uncompressed texels, such as "r16"."""
        return self._inner.format()

    @property
    def width(self) -> int:
        """The width of the largest level."""
        return self._inner.shape()[0]

    @property
    def height(self) -> int:
        """The height of the largest level."""
        return self._inner.shape()[1]

    @property
    def depth(self) -> int:
        """The slices of a volume, or 1."""
        return self._inner.shape()[2]

    @property
    def layers(self) -> int:
        """The length of an array, or 1."""
        return self._inner.shape()[3]

    @property
    def faces(self) -> int:
        """6 for a cube, or 1."""
        return self._inner.shape()[4]

    @property
    def levels(self) -> int:
        """The number of mip levels, the largest included."""
        return self._inner.shape()[5]

    @property
    def role(self) -> str | None:
        """What it was encoded as, such as "color" or "normal". A file does not always say."""
        return self._inner.role()

    @property
    def color_space(self) -> str | None:
        """The tag "srgb" or "linear", or None if the texture's file had no tag."""
        return self._inner.color_space()

    @property
    def alpha(self) -> str:
        """What alpha means: "straight", "premultiplied" or "data"."""
        return self._inner.alpha()

    def blocks(self, level: int = 0, layer: int = 0) -> bytes:
        """The stored bytes of one image, as a GPU takes them."""
        return self._inner.blocks(*_place(level, layer))

    def decode(
        self,
        level: int = 0,
        layer: int = 0,
        *,
        dtype: DTypeLike | None = None,
        raw: bool = False,
        normal_map: bool = False,
        exposure: float | None = None,
        **work: Unpack[Work],
    ) -> NDArray[Any]:
        """One image as an array of height x width x 4, as `dxtc decode` makes it.

        `layer` counts array elements, cube faces (+X, -X, +Y, -Y, +Z, -Z) or volume slices.
        `dtype` is uint8 or float32. It is float32 by default for BC6H and for wide texels. As
        floats, sRGB colour becomes linear light.
        `raw` gives the stored values, with no un-premultiplying or unswizzling.
        `normal_map` rebuilds Z in blue for BC5.
        `exposure` gives a uint8 picture that is this many stops brighter.
        """
        _arguments.only(work, Work)
        floats = _arrays.wants_floats(dtype)
        if _arguments.switch("raw", raw) & _arguments.switch("normal_map", normal_map):
            raise ValueError("raw and normal_map cannot both be given")
        if exposure is not None:
            if floats or not abs(exposure) <= 64:
                raise ValueError("exposure must be from -64 to 64, and is for uint8 alone")
            floats = False
        decoding = "raw" if raw else "normal-map" if normal_map else "straight"
        runner, place = _runners.runner(work), _place(level, layer)
        return _arrays.result(self._inner.decode(runner, place, decoding, floats, exposure or 0))

    def save(self, path: _arguments.Path, **settings: Unpack[FileSettings]) -> None:
        """Writes a DDS, KTX2 or .astc file whole or not at all, and makes its folder if need be.

        The extension chooses the container. The keywords are `container`, `dx10`, `zstd` and
        `zstd_level`, which override those that `encode` was given. An .astc file holds one image.
        It leaves out the mips that `encode` made by default, and refuses any others.
        """
        texts = _arguments.settings(settings, FileSettings)
        self._inner.save(_runners.on_cpu(), _arguments.path(path), texts)

    def to_bytes(self, **settings: Unpack[FileSettings]) -> bytes:
        """The file that `save` would write. It is DDS unless the format or a setting needs KTX2."""
        texts = _arguments.settings(settings, FileSettings)
        return self._inner.to_bytes(_runners.on_cpu(), texts)

    def __eq__(self, other: object) -> bool:
        return self._inner.equals(other._inner) if isinstance(other, Texture) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.format, *self._inner.shape()))

    def __repr__(self) -> str:
        counts = zip(("depth", "layers", "faces", "levels"), self._inner.shape()[2:], strict=True)
        rest = "".join(f", {name}={count}" for name, count in counts if count > 1)
        return f"<dxtc.Texture {self.format} {self.width}x{self.height}{rest}>"

    def __getstate__(self) -> bytes:
        return self._inner.dump()

    def __setstate__(self, state: bytes) -> None:
        self._inner = _native.Texture.load(state)


def _wrap(native: _native.Texture) -> Texture:
    texture = Texture.__new__(Texture)
    texture._inner = native
    return texture


def _place(level: int, layer: int) -> tuple[int, int]:
    return _arguments.whole("level", level), _arguments.whole("layer", layer)


def encode(
    source: Source | Sequence[Source],
    *,
    cube: bool = False,
    array: bool = False,
    volume: bool = False,
    max_texels: int | None = None,
    **keywords: Unpack[Keywords],
) -> Texture:
    """Makes a source's mips and compresses them, as `dxtc encode --no-config` does.

    `source` is a path, a Pillow image, a `Texture`, or an array of height x width x channels.
    A list of those is joined by `cube`, `array`, `volume` or the setting `pack`. Paths in
    alphabetical order go where their names say, as they do for the command. `cube` also takes one
    cross or strip, and `volume` one strip.

    An array is uint8, uint16 or float, and floats are linear light. One channel is grey, three are
    RGB and four are RGBA. Two are grey and alpha, but red and green for BC5 and for normal maps.
    A contiguous RGBA array is read in place, so no other thread may change it during the call.

    The keywords are those of `Settings` and of `Work`.
    """
    settings, limit = _arguments.settings(keywords, Keywords), _arguments.texel_limit(max_texels)
    shapes = {"cube": cube, "array": array, "volume": volume}
    stacks = [name for name, on in shapes.items() if _arguments.switch(name, on)]
    if len(stacks) > 1:
        raise ValueError(f"{stacks[0]} and {stacks[1]} cannot both be given")

    def native_source(part: object) -> str | _native.Array | _native.Texture:
        if isinstance(part, str | os.PathLike):
            return _arguments.path(part)
        return part._inner if isinstance(part, Texture) else _arrays.image(part, keywords, limit)

    parts = [*map(native_source, source if isinstance(source, list | tuple) else [source])]
    if not parts:
        raise ValueError("there are no images to encode")
    runner, stack = _runners.runner(keywords), stacks[0] if stacks else None
    native, warnings = _native.Texture.encode(runner, parts, stack, settings, limit)
    _arguments.warn(warnings)
    return _wrap(native)


def open(path: _arguments.Path, *, max_texels: int | None = None) -> Texture:
    """Opens a DDS, KTX2 or .astc file, or any image that `dxtc encode` reads.

    A file that claims more than `max_texels` is refused. The default is 2 to the power of 30.
    """
    limit = _arguments.texel_limit(max_texels)
    native, warnings = _native.Texture.open(_runners.on_cpu(), _arguments.path(path), limit)
    _arguments.warn(warnings)
    return _wrap(native)


def from_bytes(file: _arrays.Bytes, *, max_texels: int | None = None) -> Texture:
    """Like `open`, for a file in memory. Bytes that cannot be read raise `ValueError`."""
    data, limit = _arrays.byte_array(file), _arguments.texel_limit(max_texels)
    native, warnings = _native.Texture.from_bytes(_runners.on_cpu(), data, limit)
    _arguments.warn(warnings)
    return _wrap(native)
