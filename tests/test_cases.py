"""Runs everything in cases/. A case file gives its known answers in `# expect` and `# exit` comments."""

import json
import re
import runpy
from functools import reduce

import pytest
from builders import ROOT
from pytest import approx

from wallfem.cli import main

CASES = ROOT / "cases"


@pytest.mark.parametrize("case", sorted(CASES.rglob("*.toml")), ids=lambda case: case.stem)
def test_case_file(case, tmp_path):
    text = case.read_text(encoding="utf-8")
    status = re.search(r"^# exit (\d)", text, re.MULTILINE)
    assert main(["run", str(case), "--out", str(tmp_path)]) == (int(status[1]) if status else 0)
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    for path, low, high in re.findall(r"^# expect (\S+) (\S+) (\S+)", text, re.MULTILINE):
        value = reduce(dict.__getitem__, path.split("."), summary)
        assert value == high if low == "=" else float(low) <= value <= float(high), f"{path} = {value}"


@pytest.fixture
def script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda name: runpy.run_path(str(CASES / name))


def test_strip_footing(script):
    found = script("strip_footing.py")
    assert found["capacity"] == approx(found["prandtl"], rel=0.01)


def test_rotating_wall(script):
    found = script("rotating_wall.py")
    small, _, large = found["moments"].values()
    assert small > large == approx(found["rankine"], rel=0.01)


def test_the_manuals_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = {}
    for code in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL
    ):
        exec(code, found)
    assert 1.35 < found["results"].phases["safety"].factor_of_safety < 1.40  # Griffiths & Lane 1999
    assert found["thrust"].inclination == 12.5
