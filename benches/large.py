"""Measures the command's time and memory at a usual size, and at ten times as many texels.

    python large.py DXTC TEXTURES HDR_IMAGE

DXTC is a release build of the command. The 8-bit inputs are mosaics of the PNG files below the
folder TEXTURES, and the float ones repeat HDR_IMAGE. It needs GNU time, Pillow and the dxtc package.
"""

import itertools
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import dxtc
import numpy as np
from numpy.typing import NDArray
from PIL import Image

SIDES = (2048, 6476)
TILE = 512
TURNS = 3
RUNS = [
    "encode a.png -o a.dds",
    "encode a.png -o bc7.dds -f bc7",
    "encode a.png -o a.dds -f bc4s",
    "encode a.png -o a.dds -f bc5s --normal-map",
    "encode a.exr -o bc6h.dds -f bc6h",
    "encode a.hdr -o a.dds -f bc6hs",
    "encode a.exr -o a.dds -f rgba16f",
    "encode a.exr -o a.dds -f bc6h --cube-from-panorama {quarter}",
    "encode a.png -o a.dds --rdo 50",
    "encode a.png -o a.dds --rdo 50 -f bc7",
    "encode a.png -o a.ktx2 --zstd-level 19",
    "encode a.png -o a.dds --bleed",
    "encode a.png -o a.dds --swizzle bgra --invert g",
    "encode a.png -o a.dds --size {half}x{half}",
    "encode a.png a.tif a.psd -o a.dds --pack r,g,b",
    "decode bc7.dds -o b.png",
    "decode bc6h.dds -o b.exr",
]


def mosaic(tiles: list[NDArray[Any]], side: int) -> NDArray[Any]:
    """A square of the tiles in turn, which are of one size."""
    cycle, (height, width, _) = itertools.cycle(tiles), tiles[0].shape
    rows = [np.hstack([next(cycle) for _ in range(0, side, width)]) for _ in range(0, side, height)]
    return np.vstack(rows)[:side, :side].copy()


def write_inputs(command: Path, folder: Path, rgba: NDArray[Any], light: NDArray[Any]) -> None:
    Image.fromarray(rgba).save(folder / "a.png", compress_level=1)
    Image.fromarray(rgba).save(folder / "a.tif")
    # A Photoshop file with three 8-bit channels, no layers and no compression.
    header = struct.pack(">4sH6xHIIHH14x", b"8BPS", 1, 3, *rgba.shape[:2], 8, 3)
    (folder / "a.psd").write_bytes(header + rgba.transpose(2, 0, 1)[:3].tobytes())
    dxtc.encode(light, format="rgba16f", mips=1).save(folder / "light.dds")
    for name in ("a.exr", "a.hdr"):
        subprocess.run([command, "decode", "light.dds", "-o", name], cwd=folder, check=True)


def measure(command: Path, folder: Path, arguments: str) -> tuple[float, float]:
    """The seconds and the peak MiB of one run."""
    words = ["time", "--format=%M", str(command), *arguments.split(), "--backend=cpu"]
    start = time.perf_counter()
    ran = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, int(ran.stderr.split()[-1]) / 1024


def main() -> None:
    command, textures, hdr_image = (Path(word).resolve() for word in sys.argv[1:])
    images = (dxtc.open(path).decode() for path in sorted(textures.rglob("*.png")))
    tiles = [mosaic([image], TILE) for image in images]
    light = dxtc.open(hdr_image).decode(dtype=np.float32)
    cells: dict[str, list[str]] = {run: [] for run in RUNS}
    for side in SIDES:
        with tempfile.TemporaryDirectory() as name:
            write_inputs(command, Path(name), mosaic(tiles, side), mosaic([light], side))
            for run in RUNS:
                arguments = run.format(half=side // 8 * 4, quarter=side // 16 * 4)
                seconds, peak = min(measure(command, Path(name), arguments) for _ in range(TURNS))
                cells[run] += [f"{seconds:.2f}", f"{peak:.0f}"]
    print("| Command |", " | ".join(f"{side}², s | MiB" for side in SIDES), "|")
    print("| --- |" + " --: |" * 2 * len(SIDES))
    for run, row in cells.items():
        print(f"| `{run}` |", " | ".join(row), "|")


if __name__ == "__main__":
    main()
