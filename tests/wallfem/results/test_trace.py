"""The trace of each phase, and where a phase that gave up had stalled."""

import csv
import re
from dataclasses import replace
from math import inf, nan
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import wallfem
from tests.builders import GRAVITY, K0, ROOT, block_on_rock, clay, column, slope, soil, wait
from tests.fem.dynamics.shaken import G, layer, shaken
from wallfem.fem.dynamics import integrator
from wallfem.fem.phases import KINDS
from wallfem.fem.stepping import Attempt

COARSE = {"mesh": {"element": "T6", "coarseness": 3}, "analytical": {"cross_check": False}}
TIME = np.linspace(0, 0.1, 11)


def accepted(trace, quantity):
    return trace["value"][(trace["result"] == "accepted") & (trace["quantity"] == quantity)]


def test_a_search_has_the_steps_of_its_stage_and_then_those_of_its_curve(tmp_path):
    keys = slope(**COARSE, loads={"top": {"line": [[24, 8], [30, 8]], "pressure": 20}})
    keys["phases"] = [*keys["phases"], {"name": "shake", "type": "critical-kh", "activate": ["top"], "from": "initial"}]
    keys["phases"][-1]["direction"] = "left"
    results = wallfem.run(wallfem.Case(**keys), tmp_path, pictures=False)
    for name, phase in results.phases.items():
        trace, saved = results.trace(name), wallfem.load_results(tmp_path).trace(name)
        assert accepted(trace, phase.curve.quantity) == approx(phase.curve.value[1:])
        assert {key: approx(values.tolist()) for key, values in trace.items()} == {k: list(v) for k, v in saved.items()}
    assert accepted(results.trace("shake"), "fraction")[-1] == approx(1)


def test_consolidation_is_traced_in_days_over_all_phases():
    phases = [K0, {"name": "load", "activate": ["top"]}, wait("early", 5), wait("late", 20)]
    results = wallfem.run(wallfem.Case(**column(clay(), phases, height=2)))
    trace, late = results.trace("late"), results.phases["late"]
    assert all(day in [approx(one) for one in accepted(trace, "days")] for day in late.history.time[1:])
    assert (trace["value"].min() > 5, trace["value"][-1]) == (True, approx(25))
    assert (trace["iterations"] + trace["relaxation_cycles"]).sum() == late.iterations


def failing(monkeypatch, fails):
    """Makes those time steps fail that `fails` picks, by the integrator and the count of all attempts."""
    equilibrate, count = integrator.equilibrate, iter(range(10**6))

    def spoilt(system, *arguments, **options):
        found = equilibrate(system, *arguments, **options)
        return found._replace(error=0.5) if fails(system, next(count)) else found

    monkeypatch.setattr(integrator, "equilibrate", spoilt)


def test_an_earthquake_has_a_row_for_each_time_step_and_each_cut(tmp_path, monkeypatch):
    failing(monkeypatch, lambda system, count: count == 2)
    results = shaken(layer(sides="tied", time_step=0.01), tmp_path, TIME, G * TIME)
    trace = results.trace("shake")
    assert accepted(trace, "seconds") == approx(np.insert(TIME[1:], 2, 0.025))
    assert trace["step_size"][:6].tolist() == [1, 1, 1, 0.5, 0.5, 1]
    assert (trace["result"][2], trace["value"][2]) == ("cut: no equilibrium", approx(0.03))
    assert trace["iterations"].sum() == results.phases["shake"].iterations


def test_a_free_field_that_gives_up_is_placed_on_its_side(tmp_path, monkeypatch):
    failing(monkeypatch, lambda system, count: count > 3 and "regions.ground" not in system.assembly.parts)
    keys = layer(sides="free-field", time_step=0.01)
    keys["regions"]["ground"]["polygon"] = [[x + 100, y] for x, y in keys["regions"]["ground"]["polygon"]]
    results = shaken(keys | {"points": {}}, tmp_path, TIME, G * TIME)
    assert accepted(results.trace("shake"), "seconds") == approx([0.01, 0.02])
    assert re.search(r"gave up at 0.02 s.* error of 0.5 .* x = 10[04].00", results.phases["shake"].notes[0])


def test_giving_up_says_and_shows_where(tmp_path):
    keys = slope(soil(), **COARSE, solver={"max_iterations": 1, "tolerance": 1e-8}, phases=[GRAVITY])
    results = wallfem.run(wallfem.Case(**keys), tmp_path)
    with (tmp_path / "01-initial-trace.csv").open(newline="", encoding="utf-8") as file:
        last = [row for row in csv.DictReader(file) if row["result"] != "accepted"][-1]
    error, x, y = (float(last[key]) for key in ("error", "x", "y"))
    assert f"error of {error:.2g} (the tolerance is 1e-08)" in results.warnings[0]
    assert f"at x = {x:.2f}, y = {y:.2f}, in regions.ground." in results.warnings[0]
    assert (tmp_path / "01-initial-stall.png").read_bytes().startswith(b"\x89PNG")
    assert 'alt="initial stall"' in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_running_out_of_steps_is_not_called_a_failed_step():
    results = wallfem.run(wallfem.Case(**slope(**COARSE, solver={"max_steps": 2}, phases=[GRAVITY])))
    assert "ran out of steps" in results.phases["initial"].notes[0]


@pytest.mark.parametrize(
    ("x", "y", "error", "names"),
    [
        (0.5, 0, inf, "on interfaces.base, in regions.block, regions.rock"),
        (1, 1.5, nan, "on plates.post"),
        (2, 2, inf, "on plates.post, anchors.tie"),
    ],
)
def test_what_lies_at_the_stall_is_named_and_no_infinity_is_saved(tmp_path, monkeypatch, x, y, error, names):
    solve, stall = KINDS["staged"].solve, Attempt(0.5, 1.0, 3, 0, error, "cut: ran away", x, y)
    stalling = SimpleNamespace(solve=lambda phase: replace(solve(phase), status="not-converged", trace=(stall,)))
    monkeypatch.setitem(KINDS, "staged", stalling)
    keys = block_on_rock(2, 1, [{"name": "build", "activate": ["post", "tie"]}], {"delta": 30})
    keys["plates"] = {"post": {"line": [[0, 0.5], [0.5, 1], [1, 1.5], [1.5, 2], [2, 2]], "EA": 1e6, "EI": 1e4}}
    keys["anchors"] = {"tie": {"line": [[2, 2], [3, 0]], "EA": 1e5}}
    results = wallfem.run(wallfem.Case(**keys), tmp_path, pictures=False)
    assert f"diverged, and was furthest out of balance at x = {x:.2f}, y = {y:.2f}, {names}." in results.warnings[0]
    assert "fraction,0.5,1,3,0,,cut: ran away" in (tmp_path / "02-build-trace.csv").read_text(encoding="utf-8")
    assert wallfem.load_results(tmp_path).trace("build")["error"].tolist() == [inf]


def test_results_from_before_traces_say_that_they_have_none():
    with pytest.raises(KeyError, match="no trace was kept"):
        wallfem.load_results(ROOT / "tests" / "saved-0.1.0").trace("own weight")


def test_a_phase_that_the_verdict_adds_has_its_trace_and_does_not_spoil_a_plot(tmp_path):
    keys = slope(**COARSE, limits={"factor_of_safety": 1.3}, phases=[GRAVITY])
    results = wallfem.run(wallfem.Case(**keys), tmp_path, pictures=False)
    saved = wallfem.load_results(tmp_path).trace("initial-safety")
    assert accepted(saved, "factor_of_safety") == approx(results.added["initial-safety"].curve.value[1:])
    assert results.plot().axes[0].get_title("left") == results.plot("initial").axes[0].get_title("left")
