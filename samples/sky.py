"""Draws sky.hdr beside this file: an equirectangular panorama in Radiance HDR. Needs NumPy.

The picture has what is hard for an HDR encoder: smooth gradients, a sun thousands of times
brighter than the sky beside it, and small lights of pure colour on dark ground. It is under the
project's licences.
"""

import itertools
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Field = NDArray[np.float64]
Color = tuple[float, float, float]

WIDTH, HEIGHT = 384, 192
SAMPLES = 4  # along each side of a texel

# The direction of each sample, in radians and as a unit vector with Y up.
AZIMUTH, ELEVATION = np.meshgrid(
    ((np.arange(WIDTH * SAMPLES) + 0.5) / (WIDTH * SAMPLES) - 0.5) * 2 * np.pi,
    (0.5 - (np.arange(HEIGHT * SAMPLES) + 0.5) / (HEIGHT * SAMPLES)) * np.pi,
)
# Each lamp has its azimuth and elevation in degrees, and its light.
LAMPS: list[tuple[float, float, Color]] = [
    (-140, -14, (90, 3, 1.5)),
    (-95, -20, (2, 60, 6)),
    (-50, -12, (3, 10, 160)),
    (100, -17, (120, 60, 6)),
    (150, -24, (50, 2, 45)),
]


def direction(azimuth: Field, elevation: Field) -> Field:
    level = np.cos(elevation)
    return np.stack([level * np.sin(azimuth), np.sin(elevation), level * np.cos(azimuth)], axis=-1)


RAYS = direction(AZIMUTH, ELEVATION)


def degrees_from(azimuth: float, elevation: float) -> Field:
    cosine = RAYS @ direction(np.radians(azimuth), np.radians(elevation))
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def tint(amount: Field, color: Color) -> Field:
    tinted: Field = amount[..., None] * np.array(color)
    return tinted


def sky() -> Field:
    haze = np.exp(-5 * np.maximum(ELEVATION, 0))
    away = degrees_from(25, 13)
    light = tint(1 - haze, (0.05, 0.13, 0.42)) + tint(haze, (0.62, 0.40, 0.30))
    light += tint(np.exp(-away / 16), (1.5, 0.7, 0.2)) + tint(np.exp(-away / 2.2), (30, 18, 7))
    return light + tint(np.where(away < 1.8, 1.0, 0.0), (9000, 7400, 5000))


def ground() -> Field:
    """A floor of tiles one unit below the eye, which fade with distance."""
    down = np.maximum(-RAYS[..., 1], 1e-3)
    is_light = (np.floor(RAYS[..., 0] / down) + np.floor(RAYS[..., 2] / down)) % 2
    contrast = np.clip(4 * down - 0.6, 0, 1)
    shade = 1 + 0.9 * contrast * (is_light - 0.5)
    light = tint(shade, (0.040, 0.034, 0.030))
    for azimuth, elevation, color in LAMPS:
        away = degrees_from(azimuth, elevation)
        light += tint((away < 2.2) + 0.012 * shade * np.clip(1 - away / 16, 0, 1) ** 3, color)
    return light


def scene() -> Field:
    ridge = 0.05 + 0.035 * np.sin(3 * AZIMUTH + 2.4) + 0.015 * np.sin(11 * AZIMUTH)
    hills = tint(np.ones_like(ridge), (0.012, 0.016, 0.028))
    above = np.where((ELEVATION > ridge)[..., None], sky(), hills)
    return np.where((ELEVATION > 0)[..., None], above, ground())


def rgbe(light: Field) -> NDArray[np.uint8]:
    # The margin keeps the largest mantissa from rounding up to 256.
    _, exponent = np.frexp(light.max(axis=-1, keepdims=True) * 256 / 255.5)
    mantissas = np.rint(np.ldexp(light, 8 - exponent))
    return np.concatenate([mantissas, exponent + 128], axis=-1).astype(np.uint8)


def runs(values: bytes) -> bytes:
    """One channel of a row, as runs of one value and stretches of plain values."""
    groups = [bytes(group) for _, group in itertools.groupby(values)]
    packed = bytearray()
    for is_run, stretch in itertools.groupby(groups, key=lambda group: len(group) > 2):
        for part in stretch if is_run else [b"".join(stretch)]:
            for start in range(0, len(part), 127):
                some = part[start : start + 127]
                packed += bytes([128 + len(some), some[0]] if is_run else [len(some), *some])
    return bytes(packed)


def main() -> None:
    light = scene().reshape(HEIGHT, SAMPLES, WIDTH, SAMPLES, 3).mean(axis=(1, 3))
    file = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {HEIGHT} +X {WIDTH}\n".encode()
    for row in rgbe(light):
        file += bytes([2, 2, *WIDTH.to_bytes(2, "big")])
        file += b"".join(runs(channel.tobytes()) for channel in row.T)
    Path(__file__).with_suffix(".hdr").write_bytes(file)


if __name__ == "__main__":
    main()
