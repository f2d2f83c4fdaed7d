"""Builds a tree of textures, and yields a record for each."""

import atexit
import json
import os
import warnings
import weakref
from collections.abc import Generator, Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, Unpack

from . import _arguments, _native, _runners
from ._keywords import Keywords

_running: weakref.WeakSet[_native.Build] = weakref.WeakSet()


class Clipped(TypedDict):
    """What a float source lost to the range of its output's format."""

    texels: int
    share: float
    min: float
    max: float
    advice: str


class FileWarning(TypedDict):
    """A warning about one output."""

    kind: str
    message: str


class Rule(TypedDict):
    """A rule of `dxtc.toml` that matches a source."""

    file: str
    line: int
    glob: list[str]


@dataclass(frozen=True, kw_only=True)
class Record:
    """What became of one output. The fields are the keys of `dxtc encode --json`.

    A field that does not apply is None. A later release may add fields.
    """

    input: str
    output: str | None
    status: Literal["encoded", "unchanged", "failed"]
    format: str | None
    width: int | None
    height: int | None
    levels: int | None
    input_bytes: int | None
    output_bytes: int | None
    backend: str | None
    error: str | None
    role: str | None = None
    packed_bytes: int | None = None
    rdo: int | None = None
    clipped: Clipped | None = None
    images: dict[str, int] | None = None
    inputs: list[str] | None = None
    warnings: list[FileWarning] | None = None
    dry_run: bool = False
    rules: list[Rule] | None = None
    settings: dict[str, Any] | None = None


def build(
    inputs: _arguments.Path | Iterable[_arguments.Path],
    output: _arguments.Path | None = None,
    *,
    config: _arguments.Path | None = None,
    no_config: bool = False,
    force: bool = False,
    overwrite: bool = False,
    prune: bool = False,
    dry_run: bool = False,
    shard: tuple[int, int] = (0, 1),
    memory: int | None = None,
    max_texels: int | None = None,
    **keywords: Unpack[Keywords],
) -> Generator[Record, None, None]:
    """Builds images, glTF models and folders into the folder `output`, or beside their sources.

    This is `dxtc encode`: it follows `dxtc.toml`, and builds only what has changed. The work starts
    when the first record is asked for, so `list(dxtc.build(...))` runs it to its end. A source that
    fails does not raise, but gives a record with the status "failed".

    Ctrl-C, or closing the generator, finishes the files in work and starts no other.

    `output` names one file instead if it ends in .dds, .ktx2, .astc, .glb or .gltf.
    `config` is a file of rules, and `no_config` reads none.
    `force` builds every output, and `dry_run` writes none.
    `overwrite` also replaces files that dxtc did not write. Without it, such an output fails.
    `prune` removes dxtc's own outputs that no source makes any more.
    `shard=(index, count)` builds one share of the outputs, so that `count` workers build them all.
    `memory` is the MiB that the files in work may take together.
    The other keywords are those of `Settings` and of `Work`.
    """
    paths = [inputs] if isinstance(inputs, str | bytes | os.PathLike) else inputs
    index, count = shard
    count = _arguments.whole("the count of shards", count, 1)
    request = {
        "inputs": [_arguments.path(path) for path in paths],
        "output": None if output is None else _arguments.path(output),
        "settings": _arguments.settings(keywords, Keywords),
        "config": None if config is None else _arguments.path(config),
        "no_config": _arguments.switch("no_config", no_config),
        "force": _arguments.switch("force", force),
        "overwrite": _arguments.switch("overwrite", overwrite),
        "prune": _arguments.switch("prune", prune),
        "dry_run": _arguments.switch("dry_run", dry_run),
        "shard": (_arguments.whole("the index of the shard", index, 0, count - 1), count),
        "memory": None if memory is None else _arguments.whole("memory", memory, 1),
        "max_texels": _arguments.texel_limit(max_texels),
    }
    if no_config and config is not None:
        raise ValueError("config and no_config cannot both be given")
    return _records(_Pending(_native.Build(request), keywords))


class _Pending:
    """A build that has not started. Like a coroutine, it warns if it is dropped that way."""

    def __init__(self, build: _native.Build, keywords: Keywords) -> None:
        self.build, self.keywords, self.started = build, keywords, False

    def __del__(self) -> None:
        if not self.started:
            message = "dxtc.build was never iterated, and so built nothing"
            warnings.warn(message, RuntimeWarning, stacklevel=2)


def _records(pending: _Pending) -> Generator[Record, None, None]:
    pending.started, running = True, pending.build
    try:
        _running.add(running)
        _runners.start(running, pending.keywords)
        while (message := running.next()) is not None:
            if isinstance(message, str):
                _arguments.warn([message])
            else:
                yield _record(*message)
    finally:
        _stop(running)


def _record(line: str, input: str, output: str | None, inputs: list[str] | None) -> Record:
    fields: dict[str, Any] = json.loads(line)
    fields.update(input=input, output=output, inputs=inputs)
    return Record(**fields)


def _stop(running: _native.Build) -> None:
    """Cancels a build and waits for it. A second Ctrl-C ends the wait."""
    _running.discard(running)
    running.cancel()
    while running.next() is not None:
        pass


@atexit.register
def _stop_all() -> None:
    for running in list(_running):
        _stop(running)
