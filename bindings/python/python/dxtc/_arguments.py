"""Checks arguments, and turns them into what the native module takes."""

import numbers
import operator
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, SupportsIndex, TypeAlias

from . import _native

Path: TypeAlias = str | os.PathLike[str]

_SETTINGS = frozenset(_native.setting_names())


class DxtcWarning(UserWarning):
    """Something was lost or passed over, but the work went on."""


def warn(messages: Iterable[str]) -> None:
    """Gives warnings that point at the caller of the public function that calls this."""
    for message in messages:
        warnings.warn(message, DxtcWarning, stacklevel=3)


def whole(name: str, value: SupportsIndex, least: int = 0, most: int = 2**32 - 1) -> int:
    """An integer that is within a range."""
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be an int, not {type(value).__name__}")
    number = operator.index(value)
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number


def text(name: str, value: object) -> str:
    """A string."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    return value


def switch(name: str, value: object) -> bool:
    """A bool. A string such as "false" is refused, since it would count as true."""
    if value not in (True, False, None):
        raise TypeError(f"{name} must be a bool, not {type(value).__name__}")
    return bool(value)


def path(value: Path) -> str:
    """A path that the system can take."""
    name = os.fsdecode(value)
    if b"\0" in os.fsencode(name):
        raise ValueError(f"the path {name!r} has a null character")
    return name


def texel_limit(max_texels: int | None) -> int:
    """The most texels that a source may have."""
    if max_texels is None:
        return _native.DEFAULT_MAX_TEXELS
    return whole("max_texels", max_texels, 1, 2**64 - 1)


def only(keywords: Mapping[str, Any], allowed: type) -> None:
    """Refuses a keyword that is not a key of this `TypedDict`."""
    if unknown := keywords.keys() - allowed.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")


def settings(keywords: Mapping[str, Any], allowed: type) -> list[tuple[str, str]]:
    """The settings among keywords, as they would be typed after their flags."""
    only(keywords, allowed)
    given = ((key, value) for key, value in keywords.items() if value is not None)
    return [(key, _setting(key, value)) for key, value in given if key in _SETTINGS]


def _setting(key: str, value: Any) -> str:
    # This turns NumPy's scalars and arrays into Python's.
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple) and key in ("channel_weights", "pack", "size"):
        return ",".join(_setting(f"an item of {key}", item) for item in value)
    if isinstance(value, os.PathLike) and key == "like":
        return path(value)
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    raise TypeError(f"{key} cannot be a {type(value).__name__}")
