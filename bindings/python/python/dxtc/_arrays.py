"""Takes images from NumPy and Pillow, and gives them back as arrays.

NumPy is imported on first use, since that takes longer than most runs of the command.
"""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from . import _native, _pillow, _runners

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray


class ArrayInterface(Protocol):
    """An image that NumPy can read, such as one of Pillow's."""

    @property
    def __array_interface__(self) -> Any: ...


Image: TypeAlias = "NDArray[Any] | ArrayInterface"
Bytes: TypeAlias = "bytes | bytearray | memoryview | NDArray[Any]"

_TEXEL_TYPES = {"u1": "rgba8", "u2": "rgba16", "f2": "rgba16f", "f4": "rgba32f"}
_TWO_CHANNEL_FORMATS = ("bc5", "bc3n", "dxt5nm", "rg8", "rg16", "r8g8_", "r16g16_")


def image(source: Any, settings: Mapping[str, Any], max_texels: int) -> _native.Array:
    """Wraps an array or a Pillow image, which is to be encoded with these settings."""
    import numpy as np

    pillow = sys.modules.get("PIL.Image")
    if pillow and isinstance(source, pillow.Image):
        notes, is_rg = _pillow.notes(source), False
        inks = None if settings.get("ignore_profile") else _pillow.inks(source)
        source = _decode(inks, max_texels) if inks else _pillow.texels(source)
    elif hasattr(source, "__array__") or hasattr(source, "__array_interface__"):
        format = str(settings.get("format")).strip().lower().removeprefix("dxgi_format_")
        is_normal = str(settings.get("role")).strip().lower() == "normal"
        is_rg = (
            format.startswith(_TWO_CHANNEL_FORMATS) or is_normal or bool(settings.get("normal_map"))
        )
        notes = _pillow.NO_NOTES
    else:
        raise TypeError(f"expected a NumPy array or a Pillow image, not {type(source).__name__}")

    array = np.asarray(source)
    if array.ndim not in (2, 3):
        raise ValueError(f"an image is height x width x channels, but the array is {array.shape}")
    code = f"{array.dtype.kind}{array.dtype.itemsize}"
    if array.dtype.kind == "f" and code not in _TEXEL_TYPES:
        code = "f4"
    if code not in _TEXEL_TYPES:
        raise TypeError(f"an image must be uint8, uint16 or float, not {array.dtype}")
    with np.errstate(over="ignore"):
        array = np.atleast_3d(array.astype(code, copy=False))
    return _native.Array(array, _TEXEL_TYPES[code], is_rg, max_texels, notes)


def _decode(file: bytes, max_texels: int) -> NDArray[Any]:
    texture, _ = _native.Texture.from_bytes(_runners.on_cpu(), byte_array(file), max_texels)
    return result(texture.decode(_runners.on_cpu(), (0, 0), "straight", False, 0))


def byte_array(data: Bytes) -> NDArray[Any]:
    """The bytes of a bytes-like object, which are copied only if they are not contiguous."""
    import numpy as np

    view = memoryview(data)  # type: ignore[arg-type, unused-ignore]
    return np.frombuffer(view if view.c_contiguous else view.tobytes(), np.uint8)


def wants_floats(dtype: DTypeLike | None) -> bool | None:
    """Whether a result is to be float32 rather than uint8, or None if the format decides."""
    import numpy as np

    if dtype is None:
        return None
    if np.dtype(dtype) not in (np.uint8, np.float32):
        raise ValueError(f"dtype must be uint8 or float32, not {np.dtype(dtype)}")
    return bool(np.dtype(dtype) == np.float32)


def result(texels: _native.Texels) -> NDArray[Any]:
    """An array that views decoded texels."""
    import numpy as np

    return np.asarray(texels)
