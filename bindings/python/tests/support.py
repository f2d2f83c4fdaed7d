"""Images to test with, and the command that Cargo built, which DXTC names."""

import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[3]


def picture(width=40, height=28, seed=0):
    """Gradients with noise in all four channels."""
    y, x = np.mgrid[:height, :width]
    smooth = np.dstack([x / width, y / height, (x + y) / (width + height), 1 - x / width]) * 220
    return (smooth + np.random.default_rng(seed).integers(0, 35, smooth.shape)).astype(np.uint8)


def save(path, array):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(array).save(path, compress_level=0)
    return path


def command(arguments, check=True):
    words = [os.environ["DXTC"], *arguments.split()]
    return subprocess.run(words, capture_output=True, text=True, check=check).stdout


def command_records(arguments):
    lines = command(f"encode {arguments} --json", check=False).splitlines()
    return sorted(map(json.loads, lines), key=lambda line: line["input"])


def command_file(arguments, name="command.dds"):
    command(f"encode {arguments} -o {name}")
    return Path(name).read_bytes()


def outputs(folder):
    """The content of every file below a folder, but for its state."""
    files = (it for it in Path(folder).rglob("*") if it.is_file() and it.name != ".dxtc-state")
    return {file.relative_to(folder): file.read_bytes() for file in files}


def python(script, **options):
    """Starts a script in an interpreter of its own."""
    words = [sys.executable, "-u", "-c", textwrap.dedent(script)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(words, text=True, **pipes, **options)


def finish(process):
    """The exit code, output and errors of a process. One that hangs fails the test."""
    try:
        output, errors = process.communicate(timeout=300)
    finally:
        process.kill()
    return process.returncode, output, errors
