import tomllib
from pathlib import Path

import pytest

import arithprop as ap

ROOT = Path(__file__).parent.parent


def test_the_version_is_the_projects():
    assert ap.__version__ == tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]


def test_a_misspelt_name_is_a_type_error_and_no_public_one_is(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    monkeypatch.chdir(tmp_path)
    # The package's own file, alone, so that mypy follows no import.
    (tmp_path / "arithprop.py").write_text(Path(ap.__file__).read_text("utf-8"))
    uses = "; ".join(f"ap.{name}" for name in [*ap.__all__, "__version__", "shortest_path"])
    found, _, _ = api.run(
        [
            "--ignore-missing-imports",
            "--no-site-packages",
            "--follow-imports=silent",
            "-c",
            f"import arithprop as ap; {uses}",
        ]
    )
    assert 'no attribute "shortest_path"' in found
    assert "Found 1 error" in found
