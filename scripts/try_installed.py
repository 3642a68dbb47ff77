"""Try the arithprop that is installed, on any system: its data files, its command, and every built-in plugin."""

import subprocess
import sys
import tomllib
from importlib.resources import files
from pathlib import Path

import arithprop as ap
from arithprop.testing import check_strategy

ROOT = Path(__file__).parent.parent

declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["entry-points"]["arithprop"]
assert sorted(part.name for part in ap.strategies() if part.origin == "arithprop") == sorted(declared), ap.strategies()
assert all(files(ap).joinpath(name).is_file() for name in ("py.typed", "contract.pxd"))
command = [sys.executable, "-m", "arithprop", "paths", ROOT / "instances" / "town.gr", "--source", "1", "--target", "8"]
assert "has length 1980" in subprocess.check_output(command, text=True)
for part in ap.strategies():
    check_strategy(part.name, rounds=3)
print(f"arithprop runs with its {len(declared)} built-in plugins, and {len(ap.strategies()) - len(declared)} others.")
