"""The keywords that calls take, for type checkers and for `help`."""

import os
from collections.abc import Sequence
from typing import TypedDict


class Work(TypedDict, total=False):
    """How a call does its work. None of these changes a byte of the result.

    backend: "auto", "cpu", "gpu" or "both". "auto" shares the work with a hardware GPU.
    full_check: Check all that a GPU makes against the CPU, and not just samples.
    jobs: The most cores to use. The default is all.
    """

    backend: str | None
    full_check: bool | None
    jobs: int | None


class BlockSettings(TypedDict, total=False):
    """The settings that decide the blocks of one image."""

    quality: str | None
    rdo: int | None
    weight_by_alpha: bool | None
    perceptual: bool | None
    channel_weights: Sequence[float] | str | None
    alpha_rounding: str | None
    alpha_cutoff: float | None
    alpha: str | None
    color_space: str | None


class FileSettings(TypedDict, total=False):
    """The settings that decide how a texture is written."""

    container: str | None
    dx10: bool | None
    zstd: bool | None
    zstd_level: int | None


class Settings(BlockSettings, FileSettings, total=False):
    """All that decides the bytes of a texture, apart from its source.

    Each is a flag of `dxtc encode`, whose `--help` describes it, with underscores for hyphens. A
    switch is a bool, `size` and `channel_weights` are tuples, and None leaves a setting unset. A
    cutoff is a fraction if it is a float, and from 0 to 255 if it is an int.
    """

    target: str | None
    platform: str | None
    format: str | None
    max_loss: float | None
    like: str | os.PathLike[str] | None
    role: str | None
    ignore_profile: bool | None
    premultiply: bool | None
    normal_map: bool | None
    pack: Sequence[str] | str | None
    swizzle: str | None
    invert: str | None
    bleed: bool | None
    size: tuple[int, int] | str | None
    cube_from_panorama: int | None
    pow2: str | None
    flip: bool | None
    pad: bool | None
    resize: bool | None
    max_size: int | None
    mips: int | str | None
    mip_filter: str | None
    wrap: bool | None
    keep_coverage: float | None


class BlockKeywords(BlockSettings, Work):
    """The keywords of `encode_blocks`."""


class Keywords(Settings, Work):
    """The keywords of `encode` and `build`."""
