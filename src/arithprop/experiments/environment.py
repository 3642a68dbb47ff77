"""The versions and the hardware behind a measurement."""

from __future__ import annotations

import contextlib
import os
import platform
import re
from pathlib import Path
from typing import Any

from arithprop.plugin import registry


def environment() -> dict[str, Any]:
    """Of this process. `versions` has our own, those of the libraries that matter, and those of outside plugins."""
    from importlib import metadata

    versions = {"Python": platform.python_version()}
    for name in dict.fromkeys(["arithprop", "numpy", "igraph", *(part.origin for part in registry.strategies())]):
        with contextlib.suppress(metadata.PackageNotFoundError, ValueError):  # a plugin need not be installed
            versions[name] = metadata.version(name)
    system = f"{platform.system()} {platform.release()}"
    return {"processor": _processor(), "cores": os.cpu_count(), "system": system, "versions": versions}


def _processor() -> str:
    with contextlib.suppress(OSError):
        if named := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return named[1]
    return platform.processor() or platform.machine()
