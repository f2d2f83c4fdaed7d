"""Times calls from Python beside the same calls in Rust, and prints a table.

    python overhead.py IMAGE

The image is tiled to 4096x4096. The installed package must be a release build of this source.
"""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import dxtc
import numpy as np

SIDE = 4096
TURNS = 30
CASES = [("dxt1", "fast"), ("dxt5", "balanced"), ("bc7", "fast")]


def time_in_rust(rust: subprocess.Popen[str], line: str) -> float:
    assert rust.stdin and rust.stdout
    print(line, file=rust.stdin, flush=True)
    return float(rust.stdout.readline())


def main() -> None:
    tile = dxtc.open(sys.argv[1]).decode(dtype=np.uint8)
    repeats = (SIDE // tile.shape[0] + 1, SIDE // tile.shape[1] + 1, 1)
    image = np.tile(tile, repeats)[:SIDE, :SIDE].copy()
    with tempfile.TemporaryDirectory() as folder:
        texels = Path(folder) / "texels"
        image.tofile(texels)
        words = ["cargo", "bench", "--quiet", "--bench", "rust_calls", "--", str(texels)]
        with subprocess.Popen(
            words,
            cwd=Path(__file__).parent,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as rust:
            print("| Call | Python, ms | Rust, ms | Ratio |\n| --- | --: | --: | --: |")
            for format, quality in CASES:
                time_in_rust(rust, f"keep_blocks {format} {quality}")
                blocks = dxtc.encode_blocks(image, format, quality=quality)
                for call in (
                    partial(dxtc.encode_blocks, image, format, quality=quality),
                    partial(dxtc.encode, image, format=format, quality=quality),
                    partial(dxtc.decode_blocks, blocks, format, SIDE, SIDE),
                ):
                    name, ours, theirs = f"{call.func.__name__} {format} {quality}", [], []
                    for _ in range(TURNS):
                        theirs.append(time_in_rust(rust, name))
                        start = time.perf_counter()
                        call()
                        ours.append(time.perf_counter() - start)
                    a, b = 1000 * min(ours), 1000 * min(theirs)
                    print(f"| {name} | {a:.1f} | {b:.1f} | {a / b:.2f} |", flush=True)


if __name__ == "__main__":
    main()
