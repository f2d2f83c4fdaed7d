"""Reads a Pillow image as dxtc reads the file that it came from."""

import io
import os
from typing import Any

NO_NOTES: dict[str, Any] = {
    "name": None,
    "icc_profile": None,
    "is_premultiplied": False,
    "may_have_curve": False,
}

_EXIF_ORIENTATION = 0x0112
_TIFF_BITS = 258


def notes(picture: Any) -> dict[str, Any]:
    """What the image says of its values, and the name that hints at its role."""
    name = getattr(picture, "filename", None)
    return {
        "name": os.fsdecode(name) if name else None,
        "icc_profile": picture.info.get("icc_profile") or None,
        "is_premultiplied": picture.mode in ("RGBa", "La"),
        "may_have_curve": picture.mode == "F",
    }


def inks(picture: Any) -> bytes | None:
    """A TIFF file of an image that is CMYK with a profile, since no array can say that."""
    profile = picture.info.get("icc_profile")
    if picture.mode != "CMYK" or not profile:
        return None
    file = io.BytesIO()
    _upright(picture).copy().save(file, "TIFF", compression="raw", icc_profile=profile)
    return file.getvalue()


def texels(picture: Any) -> Any:
    """An upright array or image that holds grey or colour, and then alpha if there is any."""
    import numpy as np

    tags = getattr(picture, "tag_v2", {})
    is_32_bits = tags.get(_TIFF_BITS) == (32,)
    picture = _upright(picture)
    clear = picture.info.get("transparency")
    if picture.mode in ("RGBa", "La"):
        return np.stack([np.asarray(band) for band in picture.split()], -1)
    if picture.mode == "I" or picture.mode.startswith("I;16"):
        grey = _as_16_bits(np.asarray(picture), is_32_bits)
        if clear is None:
            return grey
        return np.stack([grey, np.where(grey == clear, 0, 65535).astype(np.uint16)], -1)
    if picture.mode in ("RGBA", "LA", "F") or (picture.mode in ("RGB", "L") and clear is None):
        return picture
    return picture.convert("RGBA")


def _upright(picture: Any) -> Any:
    from PIL import ImageOps

    # Loading turns a TIFF upright. An image that was made from another may be so already.
    picture.load()
    if picture.format and picture.getexif().get(_EXIF_ORIENTATION, 1) != 1:
        return ImageOps.exif_transpose(picture)
    return picture


def _as_16_bits(values: Any, is_32_bits: bool) -> Any:
    """Mode I holds the 32 bits of a TIFF file, and the 16 of any other."""
    import numpy as np

    if is_32_bits:
        return (values.astype(np.uint32) >> 16).astype(np.uint16)
    if values.size and not 0 <= values.min() <= values.max() < 2**16:
        raise ValueError("an image in mode I must have values from 0 to 65535")
    return values.astype(np.uint16, copy=False)
