"""What a person at a terminal gets: progress, tables that fit, and completion."""

import contextlib
import os
import re
import subprocess
import sys

import pytest

import arithprop as ap
import oracles
from arithprop import cli


def on_a_terminal(*arguments):
    """The command's standard output, and what its standard error drew."""
    pty = pytest.importorskip("pty")
    screen, line = pty.openpty()
    command, environment = [sys.executable, "-m", "arithprop", *arguments], os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=line, env=environment, text=True) as child:
        os.close(line)
        drawn = b""
        with contextlib.suppress(OSError):  # which is how a closed terminal ends
            while more := os.read(screen, 4096):
                drawn += more
        os.close(screen)
        return child.stdout.read(), drawn.decode()


def test_long_work_shows_progress_and_takes_it_away(tmp_path):
    ap.write(oracles.network_of_arcs(*oracles.trap(50)), trap := tmp_path / "[red]trap.gr")
    out, drawn = on_a_terminal("compare", trap, "--strategies", "auto,min-domain", "--time-limit", "2.5")
    assert "50% 0:0" in drawn
    assert "running [red]trap.gr" in drawn
    assert drawn.endswith("\x1b[2K")  # the line is erased
    assert "\x1b" not in out
    assert "1 of 2 runs finished" in out


@pytest.mark.parametrize(
    ("options", "shown"), [("--count", r"counting, [\d,]+ found"), ("--minimize max", r"searching, [\d,]+ nodes")]
)
def test_a_search_says_how_far_it_has_got(tmp_path, options, shown):
    pairs = [f"v{a} != v{b}" for a in range(30) for b in range(a)]
    (tmp_path / "hard.arith").write_text("\n".join([*(f"v{a} in 0..50" for a in range(30)), *pairs]))
    _, drawn = on_a_terminal("solve", tmp_path / "hard.arith", *options.split(), "--time-limit", "1.5")
    assert re.search(shown, drawn)


def test_a_short_command_does_not_import_rich(instances):
    code = "import sys, arithprop.cli; arithprop.cli.run(sys.argv[1:]); sys.exit('rich' in sys.modules)"
    subprocess.run([sys.executable, "-c", code, "paths", instances / "town.gr", "--source", "1"], check=True)


@pytest.mark.parametrize(
    "line",
    [
        "schedule house.csv --start 2027-03-01",
        "propagate clash.arith",
        "compare town.gr radio --repeat 1 --strategies _F_,small-label-first+ancestor+separated",
        "compare radio --task solve --seeds 2 --repeat 1",
        "strategies",
    ],
)
def test_answers_fit_80_columns(line, instances, monkeypatch, capsys):
    monkeypatch.chdir(instances)
    monkeypatch.setenv("COLUMNS", "80")
    assert cli.run(line.split()) in (0, 1)
    assert 40 < max(map(len, capsys.readouterr().out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("sch", "plain,schedule"),
        ("compare --rep", "plain,--repeat"),
        ("paths to", "file,to"),
        ("paths x --plot half.written -o ou", "file,ou"),
        ("solve x --strategy fifo+subt", "plain,fifo+subtree"),
        ("compare x --strategies _DS,pall", "plain,_DS,pallottino"),
        ("generate rl", "plain,rlfap"),
    ],
)
def test_completion(line, expected):
    asked = {"_ARITHPROP_COMPLETE": "bash_complete", "COMP_WORDS": f"arithprop {line}"}
    environment = os.environ | asked | {"COMP_CWORD": str(len(line.split()))}
    done = subprocess.run([sys.executable, "-m", "arithprop"], env=environment, capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == ([expected], "")
