"""Times the command on whole glTF models, beside Khronos's `ktx create` on their images alone.

    python models.py DXTC KTX MODEL...

DXTC is a release build of the command. Each image's sides must be multiples of 4, so that the errors
of the two can be compared.
"""

import base64
import json
import math
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import unquote

TURNS = 3
# Where a KTX2 file has its descriptor's offset, and where that has its transfer and its channel ID.
DESCRIPTOR, TRANSFER, CHANNEL_ID = 48, 14, 31
SRGB, RGBA = 2, 3


def images(model: Path) -> list[bytes]:
    file = model.read_bytes()
    end = 20 + struct.unpack_from("<I", file, 12)[0] if file.startswith(b"glTF") else 0
    document = json.loads(file[20:end] if end else file)

    def fetch(uri: str | None) -> bytes:
        if uri is None:
            return file[end + 8 :]
        if uri.startswith("data:"):
            return base64.b64decode(uri.split(",")[1])
        return (model.parent / unquote(uri)).read_bytes()

    def view(number: int) -> bytes:
        own = document["bufferViews"][number]
        buffer = fetch(document["buffers"][own["buffer"]].get("uri"))
        return buffer[own.get("byteOffset", 0) :][: own["byteLength"]]

    return [
        fetch(it["uri"]) if "uri" in it else view(it["bufferView"]) for it in document["images"]
    ]


def seconds(*words: str | Path) -> float:
    """The best of several runs."""

    def once() -> float:
        start = time.perf_counter()
        subprocess.run(words, check=True, capture_output=True)
        return time.perf_counter() - start

    return min(once() for _ in range(TURNS))


def squared_error(dxtc: str, source: Path, texture: Path) -> tuple[float, int]:
    """The sum over the base level's colour, with a peak of 1, and the number of its texels."""
    words = [dxtc, "compare", str(source), str(texture), "--json", "--ignore-profile"]
    line = json.loads(subprocess.run(words, check=True, capture_output=True).stdout)
    return line["texels"] * 10 ** (-(line["color_psnr"] or math.inf) / 10), line["texels"]


def measure(dxtc: str, ktx: str, model: Path, folder: Path) -> list[str]:
    small, ours, theirs = (folder / name for name in ("small.glb", "ours.ktx2", "theirs.ktx2"))
    times = [seconds(dxtc, "encode", model, "-o", small, "--backend=cpu"), 0.0]
    errors, sizes, texels = [0.0, 0.0], [0, 0], 0
    # An image keeps its index. Those with a second role come after, and are left out of the peer's.
    for old, new in zip(images(model), images(small), strict=False):
        source = folder / ("source.png" if old.startswith(b"\x89PNG") else "source.jpg")
        source.write_bytes(old)
        ours.write_bytes(new)
        descriptor = new[struct.unpack_from("<I", new, DESCRIPTOR)[0] :]
        space, suffix = ("srgb", "SRGB") if descriptor[TRANSFER] == SRGB else ("linear", "UNORM")
        channels = "R8G8B8A8" if descriptor[CHANNEL_ID] & 15 == RGBA else "R8G8B8"
        flags = f"--format {channels}_{suffix} --assign-tf {space} --assign-primaries bt709"
        flags += " --encode uastc --generate-mipmap --zstd 3"
        times[1] += seconds(ktx, "create", *flags.split(), source, theirs)
        for side, texture in enumerate((ours, theirs)):
            error, count = squared_error(dxtc, source, texture)
            errors[side] += error
            sizes[side] += texture.stat().st_size
        texels += count
    return [
        *(f"{it:.3f}" for it in times),
        f"{times[1] / times[0]:.0f}",
        *(f"{-10 * math.log10(it / texels):.2f}" for it in errors),
        *(f"{it / 1024:.0f}" for it in sizes),
    ]


def main() -> None:
    dxtc, ktx, *models = sys.argv[1:]
    print("| Model | dxtc, s | ktx, s | Ratio | dxtc, dB | ktx, dB | dxtc, KiB | ktx, KiB |")
    print("| --- |" + " --: |" * 7)
    for model in map(Path, models):
        with tempfile.TemporaryDirectory() as folder:
            print(f"| {model.stem} |", " | ".join(measure(dxtc, ktx, model, Path(folder))), "|")


if __name__ == "__main__":
    main()
