"""Keeps the threads and the GPU that calls work on, and replaces them after a fork."""

import atexit
import os
import warnings
from collections.abc import Mapping
from typing import Any

from . import _arguments, _native

_runners: dict[object, _native.Runner] = {}
# A GPU's driver does not survive a fork, and cannot be loaded anew in the child.
_may_have_driver = False
_inherited_driver = False


def _read(keywords: Mapping[str, Any]) -> tuple[str, bool, int]:
    """The backend, whether to check it in full, and the most cores or 0 for all."""
    global _may_have_driver
    backend, jobs = keywords.get("backend"), keywords.get("jobs")
    backend = "auto" if backend is None else _arguments.text("backend", backend).strip().lower()
    if _inherited_driver and backend in ("auto", "both", "gpu"):
        if backend == "gpu":
            message = (
                "a GPU cannot be used after a fork, so the CPU makes the same bytes instead; "
                'start workers with "spawn" to give them a GPU'
            )
            warnings.warn(message, _arguments.DxtcWarning, stacklevel=4)
        backend = "cpu"
    _may_have_driver |= backend != "cpu"
    full_check = _arguments.switch("full_check", keywords.get("full_check"))
    return backend, full_check, 0 if jobs is None else _arguments.whole("jobs", jobs, 1)


def _cached(key: object, backend: str, full_check: bool, jobs: int) -> _native.Runner:
    return _runners.get(key) or _runners.setdefault(key, _native.Runner(backend, full_check, jobs))


def runner(keywords: Mapping[str, Any]) -> _native.Runner:
    """The runner for the keywords of `Work` among these."""
    work = _read(keywords)
    return _cached(work, *work)


def start(build: _native.Build, keywords: Mapping[str, Any]) -> None:
    """Starts a build, on threads that other calls do not have to wait for."""
    backend, full_check, jobs = _read(keywords)
    build.start(_cached(("build", jobs), "cpu", False, jobs), backend, full_check)


def on_cpu() -> _native.Runner:
    """The runner for work that never needs a GPU."""
    return runner({"backend": "cpu"})


def _after_fork() -> None:
    global _inherited_driver
    _inherited_driver = _may_have_driver
    _runners.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
atexit.register(_runners.clear)
