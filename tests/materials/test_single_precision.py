"""Hardening Soil in single precision is the same model, to its rounding; and it is used only where that is harmless."""

import numpy as np
import pytest

import wallfem
from wallfem.fem.phases import ramp
from wallfem.materials import INSTANT, StepConditions

SAND = {"unit_weight": 18, "E50": 30000, "c": 1, "phi": 35, "psi": 5}
SOILS = {
    "sand": SAND,
    "small strain": SAND | {"G0": 110000, "gamma_07": 2e-4},
    "no cap": {"unit_weight": 18, "E50": 8000, "c": 30, "phi": 0},
    "no cohesion": SAND | {"c": 0, "m": 0.7},
}


@pytest.mark.parametrize("name", SOILS)
def test_a_random_path_ends_at_the_stress_of_double_precision(name):
    rng, material = np.random.default_rng(3), wallfem.HardeningSoil(**SOILS[name]).material()
    parameters, pressure = material.parameters(np.zeros(500)), 10 ** rng.uniform(0, 3, (500, 1))
    state = material.initial_state(parameters, -pressure * [0.6, 1, 0.6, 0])
    double, single = state.copy(), state.copy()
    for _ in range(10):
        strain = rng.normal(size=(500, 3)) * 10 ** rng.uniform(-6, -2.5, (500, 1))
        material.update(parameters, state, strain, INSTANT, double)
        material.update(parameters, state, strain, StepConditions(rounded=True), single)
        size = np.maximum(abs(double[:, :4]), abs(state[:, :4])).max(axis=1, keepdims=True) + 1
        apart = abs(single - double)[:, :4] / size
        assert 0 < np.quantile(apart, 0.99) < 1e-5
        assert apart.max() < 3e-3  # a return that ends at a corner is only as close as its own tolerance leaves it
        state = double.copy()


@pytest.mark.parametrize(("pressure", "rounded"), [(1e-3, False), (50.0, True)])
def test_a_load_that_rounding_would_swamp_is_applied_in_double_precision(pressure, rounded, monkeypatch):
    asked, may_round = [], ramp.may_round
    monkeypatch.setattr(ramp, "may_round", lambda *given: asked.append(may_round(*given)) or asked[-1])
    results = wallfem.run(
        wallfem.Case(
            mesh={"element": "T6", "size": 2},
            materials={"sand": {"model": "hardening-soil", "OCR": 4, "K0": 1, "m": 0, "Eur": 90000} | SAND},
            regions={"ground": {"material": "sand", "polygon": [[0, 0], [2, 0], [2, 10], [0, 10]]}},
            loads={"top": {"line": [[0, 10], [2, 10]], "pressure": pressure}},
            points={"top": [1, 10]},
            phases=[{"name": "initial", "type": "k0"}, {"name": "load", "activate": ["top"]}],
        )
    )
    assert (asked[-1], results.phases["load"].status) == (rounded, "converged")
    if not rounded:  # it is elastic, with the constrained modulus of Eur and a nu of 0.2
        assert results.phases["load"].points["top"].uy == pytest.approx(-pressure * 10 / 100000, rel=0.01)
