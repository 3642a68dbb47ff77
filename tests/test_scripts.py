"""The set-up scripts, in a checkout whose environment only records what it is asked."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PYTHON = f"""#!/bin/sh
[ "$1" != - ] || exec "{sys.executable}" "$@"
echo "$@" >>asked
case $* in
    *--requirement*) cat .venv/extra.txt >>asked ;;
    *--editable*) echo "[1/1] Cythonizing src/kernel.py"; [ -z "${{SLOW-}}" ] || sleep 1.5 ;;
esac
"""

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the scripts need a POSIX shell")


@pytest.fixture
def checkout(tmp_path):
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    files = dict.fromkeys(["setup.py", "src/kernel.py", "src/kernel.pxd", "plugins/arithprop_strategies/py.typed"], "")
    files |= {".venv/bin/python": PYTHON, ".venv/bin/pip": "", ".venv/bin/arithprop": '#!/bin/sh\necho ran "$@"'}
    for name, text in files.items():
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        path.chmod(0o755)
    return tmp_path


def test_an_extra_is_installed_when_it_is_first_needed(checkout):
    def asked(*arguments):
        (checkout / "asked").write_text("")
        done = subprocess.run([checkout / "scripts/arithprop", *arguments], capture_output=True, text=True, check=True)
        assert done.stdout.split() == ["ran", *arguments]
        return (checkout / "asked").read_text()

    assert "matplotlib" not in asked("schedule", "a.csv")
    assert "matplotlib" in asked("schedule", "a.csv", "--plot", "a.png")
    assert asked("schedule", "a.csv", "--plot=a.png") == ""
    assert "openpyxl" in asked("schedule", "a.xlsx")


def test_the_first_build_counts_its_steps_on_a_terminal(checkout):
    screen, line = os.openpty()
    subprocess.run([checkout / "scripts/setup"], stderr=line, env=os.environ | {"SLOW": "1"}, check=True)
    drawn = os.read(screen, 4096).decode()
    os.close(line), os.close(screen)
    assert "step 1 of 2" in drawn
