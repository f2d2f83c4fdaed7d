from collections.abc import Mapping, Sequence
from typing import Any, Self, TypeAlias, final

from numpy.typing import NDArray

__all__ = [
    "DEFAULT_MAX_TEXELS",
    "VERSION",
    "Array",
    "Build",
    "Runner",
    "Texels",
    "Texture",
    "decode_blocks",
    "encode_blocks",
    "run_command",
    "setting_names",
]

_Texts: TypeAlias = Sequence[tuple[str, str]]
_Made: TypeAlias = tuple[Texture, list[str]]

VERSION: str
DEFAULT_MAX_TEXELS: int

@final
class Runner:
    def __new__(cls, backend: str, full_check: bool, jobs: int) -> Self: ...

@final
class Array:
    def __new__(
        cls, array: NDArray[Any], texel_type: str, is_rg: bool, most: int, notes: Mapping[str, Any]
    ) -> Self: ...

@final
class Texels:
    @property
    def __array_interface__(self) -> dict[str, Any]: ...

@final
class Texture:
    @staticmethod
    def open(runner: Runner, path: str, max_texels: int) -> _Made: ...
    @staticmethod
    def from_bytes(runner: Runner, file: NDArray[Any], max_texels: int) -> _Made: ...
    @staticmethod
    def encode(
        runner: Runner,
        sources: Sequence[str | Array | Texture],
        stack: str | None,
        settings: _Texts,
        max_texels: int,
    ) -> _Made: ...
    @staticmethod
    def load(state: bytes) -> Texture: ...
    def dump(self) -> bytes: ...
    def shape(self) -> list[int]: ...
    def format(self) -> str: ...
    def role(self) -> str | None: ...
    def color_space(self) -> str | None: ...
    def alpha(self) -> str: ...
    def equals(self, other: Texture) -> bool: ...
    def blocks(self, level: int, layer: int) -> bytes: ...
    def decode(
        self,
        runner: Runner,
        place: tuple[int, int],
        decoding: str,
        floats: bool | None,
        stops: float,
    ) -> Texels: ...
    def save(self, runner: Runner, path: str, file: _Texts) -> None: ...
    def to_bytes(self, runner: Runner, file: _Texts) -> bytes: ...

@final
class Build:
    def __new__(cls, request: Mapping[str, Any]) -> Self: ...
    def start(self, runner: Runner, backend: str, full_check: bool) -> None: ...
    def next(self) -> str | tuple[str, str, str | None, list[str] | None] | None: ...
    def cancel(self) -> None: ...

def encode_blocks(runner: Runner, image: Array, format: str, settings: _Texts) -> bytes: ...
def decode_blocks(
    runner: Runner,
    blocks: NDArray[Any],
    format: str,
    color_space: str,
    size: tuple[int, int],
    floats: bool | None,
) -> Texels: ...
def run_command(words: Sequence[str]) -> int: ...
def setting_names() -> list[str]: ...
