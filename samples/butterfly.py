"""Draws butterfly.png beside this file. Needs NumPy and Pillow.

The picture has what is hard for a block encoder: cut-out edges, soft gradients of alpha, and
thin dark lines between strong colours. It is under the project's licences.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Field = NDArray[np.float64]
Color = tuple[int, int, int]

SIDE = 512
SAMPLES = 3  # along each side of a texel
INK: Color = (24, 16, 44)

AXIS = (np.arange(SIDE * SAMPLES) + 0.5) / (SIDE * SAMPLES) * 2 - 1
X, Y = np.meshgrid(AXIS, -AXIS)
# The butterfly's own axes: tilted, and mirrored about its body.
TILT = 0.2
U = np.abs(X * np.cos(TILT) - Y * np.sin(TILT))
V = X * np.sin(TILT) + Y * np.cos(TILT)


def gradient(t: Field, *stops: Color) -> Field:
    places = np.linspace(0, 1, len(stops))
    return np.stack([np.interp(t, places, channel) for channel in zip(*stops)], axis=-1)


def paint(canvas: Field, color: Field | Color, alpha: Field) -> None:
    """Lays a colour over the canvas, which is premultiplied."""
    cover = np.clip(alpha, 0, 1)[..., None].astype(float)
    canvas *= 1 - cover
    canvas[..., :3] += cover * np.asarray(color)
    canvas[..., 3:] += cover * 255


def glow(canvas: Field) -> None:
    fade = np.clip(1 - np.hypot(X, Y) / 0.99, 0, 1)
    rays = 1 + 0.12 * np.sin(11 * np.arctan2(Y, X))
    hue = gradient(Y * 0.7 + 0.5, (255, 90, 200), (130, 130, 255), (60, 240, 230))
    paint(canvas, hue, 1.7 * rays * fade**1.2)
    for n in range(13):
        angle, radius, size = 2.4 * n + 1.3, 0.74 + 0.07 * (n % 3), 0.03 + 0.012 * (n % 4)
        dx, dy = np.abs(X - radius * np.cos(angle)), np.abs(Y - radius * np.sin(angle))
        star = 1.5 - np.sqrt(dx / size) - np.sqrt(dy / size)
        paint(canvas, (255, 244, 190), 2 * star)


def wing(canvas: Field, first: float, last: float, reach: list[float], hues: list[Color]) -> None:
    """A fan between two angles in degrees, whose outline passes through the radii in `reach`."""
    radius = np.hypot(U, V - 0.02)
    across = (np.degrees(np.arctan2(V - 0.02, U)) - first) / (last - first)
    outline = np.polynomial.Polynomial.fit(np.linspace(0, 1, len(reach)), reach, len(reach) - 1)
    rounded = np.clip(4 * across * (1 - across), 0, 1) ** 0.16
    cells = 7 * across + 0.5 * np.sin(3 * radius) * (across - 0.5)
    edge = outline(np.clip(across, 0, 1)) * rounded * (1 + 0.02 * np.abs(np.sin(np.pi * cells)))
    along = radius / np.maximum(edge, 1e-6)
    paint(canvas, INK, along < 1)

    arc = radius * np.radians(last - first) / 7
    to_vein = (0.5 - np.abs(cells % 1 - 0.5)) * arc
    to_bar = np.abs(along - 0.47 - 0.05 * np.cos(2.2 * np.floor(cells))) * edge
    to_rim = (0.83 - along) * edge
    # A soft minimum, which rounds the corners of each cell.
    to_ink = -np.log(sum(np.exp(-90 * d) for d in (to_vein, to_bar, to_rim))) / 90
    scales = 1 + 0.05 * np.sin(190 * radius + 5 * np.sin(90 * across))
    shade = np.clip(0.72 + 11 * to_ink, 0, 1) * scales
    color = gradient(along / 0.8 + 0.12 * (across - 0.5), *hues) * shade[..., None]
    paint(canvas, color, (to_ink > 0.003) & (across > 0.02) & (across < 0.98))

    spot = np.hypot((2 * cells % 1 - 0.5) * arc / 2, (along - 0.91) * edge)
    paint(canvas, (255, 250, 235), (spot < 0.02 * edge) & (np.abs(across - 0.5) < 0.44))


def body(canvas: Field) -> None:
    feeler = np.abs(U - 0.012 - 1.1 * (V - 0.15) ** 2) < 0.005
    paint(canvas, INK, feeler & (V > 0.15) & (V < 0.53))
    paint(canvas, INK, np.hypot(U - 0.172, V - 0.53) < 0.015)
    for centre, width, length in [(-0.17, 0.038, 0.22), (0.05, 0.052, 0.11), (0.18, 0.04, 0.04)]:
        depth = np.hypot(U / width, (V - centre) / length)
        rings = 0.12 * np.sin(130 * V) * (V < -0.05)
        paint(canvas, gradient(depth + rings, (150, 125, 200), (70, 52, 110), INK), depth < 1)


def main() -> None:
    canvas = np.zeros((*X.shape, 4))
    glow(canvas)
    cool = [(90, 40, 190), (40, 110, 255), (20, 215, 230), (170, 255, 110)]
    warm = [(140, 30, 170), (245, 45, 105), (255, 135, 25), (255, 230, 70)]
    wing(canvas, -84, 2, [0.62, 0.74, 0.68, 0.63, 0.6], cool)
    wing(canvas, -10, 62, [0.66, 0.72, 0.86, 0.97, 0.8], warm)
    body(canvas)

    texels = canvas.reshape(SIDE, SAMPLES, SIDE, SAMPLES, 4).mean(axis=(1, 3))
    texels[..., :3] *= 255 / np.maximum(texels[..., 3:], 1e-9)
    image = Image.fromarray(np.clip(np.rint(texels), 0, 255).astype(np.uint8))
    image.save(Path(__file__).with_suffix(".png"), optimize=True)


if __name__ == "__main__":
    main()
