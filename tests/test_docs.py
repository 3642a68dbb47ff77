"""The manual's examples run, and it covers the public surface.

Python blocks run in order, page by page. In a console block, what follows a command is its output, with `...`
for anything. Blocks marked `sh` are not run: they install, take minutes, or need files that we do not ship.
The examples of each release's manual are frozen under `samples`, and run in the same way.
"""

import inspect
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import arithprop as ap
from arithprop import cli
from arithprop.cli.app import group
from arithprop.plugin import hooks

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RELEASED = sorted((ROOT / "tests" / "samples").glob("manual-*/*.md"))

# An `ignore` that is not needed is an error too, so those lines show that the results are not simply untyped.
TYPED = """
import arithprop as ap
net = ap.Network()
print(net.solve().stats.nodes + 1, net.shave().stats.sat.probes, net.propagate().upper[0], net.count().count + 1)
print(ap.shortest_paths(net, 0).distances[0], ap.distances(net).distances[0, 0], ap.schedule([]).tasks["a"].slack)
net.solve().stats.node  # type: ignore[attr-defined]
ap.shortest_paths(net, 0).distances.to_list()  # type: ignore[union-attr]
"""


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    return [(language, text) for language, text in found if language in languages]


def label(page):
    return f"{page.parent.name}/{page.name}" if page in RELEASED else page.name


@pytest.mark.parametrize("page", [page for page in PAGES + RELEASED if blocks(page, "python", "console")], ids=label)
def test_examples(page, tmp_path, monkeypatch, capsys):
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for language, text in blocks(page, "python", "console"):
        if language == "python":
            exec(compile(text, page.name, "exec"), namespace)
            continue
        for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
            command, _, shown = example.partition("\n")
            program, *arguments = shlex.split(command, comments=True)
            capsys.readouterr()
            assert program == "arithprop"
            assert cli.run(arguments) in (0, 1), command
            pattern = ".*".join(re.escape(part.strip("\n")) for part in shown.split("..."))
            assert not shown.strip() or re.fullmatch(pattern, capsys.readouterr().out.strip("\n"), re.DOTALL), command


@pytest.mark.parametrize("guide", [page for page in PAGES + RELEASED if page.name == "plugins.md"], ids=label)
def test_the_plugin_guide_yields_a_working_plugin(guide, tmp_path):
    folder, site = tmp_path / "plugin", tmp_path / "site"
    folder.mkdir()
    for _, text in blocks(guide, "python", "py", "toml"):
        if named := re.match(r"# (\S+)\n", text):
            (folder / named[1]).write_text(text)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(site), os.environ.get("PYTHONPATH", "")])}
    for line in blocks(guide, "shell")[0][1].splitlines():
        aside = ["--no-index", "--no-build-isolation", "--target", site] * line.startswith("pip")
        command = [sys.executable, "-m", *line.split(), *aside]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(r"busiest\+grandparent\+halves +\d.*The strategies agree", done.stdout, re.DOTALL)


def test_the_examples_pass_mypy(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    monkeypatch.chdir(ROOT)  # for the project's settings, and its cache
    programs = {page.stem: [text for _, text in blocks(page, "python")] for page in PAGES}
    programs["results"] = [TYPED]
    for name, texts in programs.items():
        (tmp_path / f"example_{name}.py").write_text("\n".join(["# mypy: allow-untyped-defs", *texts]), "utf-8")
    found, failure, status = api.run([str(tmp_path)])
    assert status == 0, found + failure


def missing(names, *pages):
    text = "".join((ROOT / "docs" / page).read_text("utf-8") for page in pages)
    return [name for name in names if not re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", text)]


def test_the_public_surface_is_documented():
    names = set(ap.__all__)
    for each in (getattr(ap, name) for name in ap.__all__):
        if inspect.isfunction(each):
            names.update(inspect.signature(each).parameters)
        elif isinstance(each, type) and not issubclass(each, BaseException | ap.Status):
            for name in (name for name in dir(each) if not name.startswith("_")):
                member = getattr(each, name)
                names.update(
                    [
                        name,
                        *(
                            inspect.signature(member).parameters
                            if inspect.isroutine(member) and callable(member)
                            else ()
                        ),
                    ]
                )
    assert missing(names - {"self"}, "api.md", "schedules.md") == []


def test_hooks_strategies_and_commands_are_documented():
    assert missing([name for name in vars(hooks) if name.startswith("arithprop_")], "plugins.md") == []
    assert missing([part.name for part in ap.strategies() if part.origin == "arithprop"], "plugins.md") == []
    flags = {flag for command in group.commands.values() for option in command.params for flag in option.opts}
    assert missing([*group.commands, *(flag for flag in flags if flag.startswith("-"))], "commands.md") == []


@pytest.mark.parametrize("page", PAGES, ids=label)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], anchor
