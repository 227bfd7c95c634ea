from math import pi, sqrt

import pytest
from consolidation_theory import first_pressure
from pytest import approx

import wallfem
from tests.builders import K0, SAFETY, block_on_rock, box, clay, elastic, hardening, soil, solve, wait


def two_layers(first, then, phases, **tables):
    regions = {"upper": {"material": "first", "polygon": box(0, -2, 1, 0)}}
    regions["lower"] = {"material": "below", "polygon": box(0, -6, 1, -2)}
    return {
        "mesh": {"size": 1},
        "materials": {"first": first, "then": then, "below": elastic(E=1000, nu=0, unit_weight=12)},
        "regions": regions,
        "loads": {"top": {"line": [[0, 0], [1, 0]], "pressure": 50}},
        "points": {"top": [0.5, 0], "in": [0.5, -1], "under": [0.5, -2.0001]},
        "phases": phases,
    } | tables


SWAP = {"name": "swap", "materials": {"upper": "then"}}


def test_heavier_soil_loads_what_is_below_and_is_stiffer_afterwards():
    load, other = {"name": "load", "activate": ["top"]}, {"name": "other", "from": "initial", "activate": ["top"]}
    peat, fill = elastic(E=1000, nu=0, unit_weight=12), elastic(E=20_000, nu=0, unit_weight=19)
    phases = solve(two_layers(peat, fill, [K0, SWAP, load, other]))
    assert phases["swap"].points["under"].uy == approx(-14 * 4 / 1000, rel=1e-3)
    assert phases["load"].points["top"].uy - phases["swap"].points["top"].uy == approx(-50 * (4 / 1000 + 2 / 20_000))
    assert phases["other"].points["top"].uy == approx(-50 * 6 / 1000)


KINDS = {
    "drained": soil(),
    "hardening": hardening(E50=5000),
    "undrained": soil(psi=0, drainage="undrained-a"),
    "total": soil(phi=0, psi=0, c=50, drainage="undrained-c"),
    "non-porous": elastic(drainage="non-porous"),
}


@pytest.mark.parametrize("first", KINDS)
@pytest.mark.parametrize("then", ["drained", "hardening", "non-porous"])
def test_a_material_of_the_same_weight_moves_nothing(first, then):
    phases = solve(two_layers(KINDS[first] | {"K0": 0.8}, KINDS[then], [K0, SWAP], water={"level": 0}))
    point = phases["swap"].points["in"]
    assert phases["swap"].max_displacement < 1e-7
    assert point.syy - point.pore_pressure == approx(-20)
    assert point.pore_pressure == approx(0 if then == "non-porous" else 9.81)


@pytest.mark.parametrize(("then", "left", "moved"), [(clay(), 1, 0), (elastic(E=1000, nu=0), 0, 1)])
def test_excess_pressure_stays_only_in_undrained_soil(then, left, moved):
    first = 50 * first_pressure(nu=0)
    phases = solve(two_layers(clay(E=1001), then, [K0, {"name": "load", "activate": ["top"]}, SWAP]))
    assert phases["swap"].points["in"].excess_pore_pressure == approx(left * first, abs=1e-6)
    assert phases["swap"].points["top"].uy - phases["load"].points["top"].uy == approx(
        -moved * first * 2 / 1000, abs=1e-6
    )


def test_a_new_material_in_the_course_of_consolidation():
    swap = wait("swap", 1e5, materials={"upper": "then"})
    found = solve(two_layers(clay(unit_weight=12), clay(unit_weight=19, E=2000), [K0, swap, wait("end")]))["end"]
    assert found.points["top"].uy == approx(-14 * 4 / 1000 - 7 * 2 / 2000, rel=1e-3)


def test_an_interface_takes_the_new_strength():
    """A block with kh = 0.2 slides at tan(phi) / 0.2."""
    shake, swap = {"name": "shake", "kh": 0.2, "direction": "left"}, {"name": "swap", "materials": {"rock": "weak"}}
    keys = block_on_rock(3, 1, [shake, SAFETY, swap, SAFETY | {"name": "later"}], {"adhesion": 0})
    keys["materials"] |= {"rock": soil(E=1e6, c=500, phi=35, psi=0), "weak": soil(E=1e6, c=500, phi=20, psi=0)}
    phases = solve(keys)
    assert (phases["safety"].factor_of_safety, phases["later"].factor_of_safety) == approx((3.501, 1.820), rel=0.005)


@pytest.mark.parametrize("fill", [soil(c=0, phi=30, psi=0), hardening()], ids=["MC", "HS"])
@pytest.mark.parametrize("fresh", [True, False])
def test_a_roller_locks_in_ingolds_stress_between_rigid_walls(fill, fresh):
    roll = {"name": "roll", "activate": ["upper"] * fresh, "compaction": {"upper": 60}}
    points = {"shallow": [0.5, -0.1], "in": [0.5, -1.5], "under": [0.5, -2.0001]}
    keys = two_layers(fill, fill, [K0 | {"deactivate": ["upper"] * fresh}, roll], points=points, mesh={"size": 0.25})
    found = solve(keys)["roll"].points
    assert found["in"].sxx == approx(-sqrt(2 * 60 * 20 / pi), rel=0.005)
    assert found["shallow"].sxx == approx(-3 * 20 * 0.1, rel=0.01)
    assert (found["in"].syy, found["under"].uy) == approx((-30, -0.16 * fresh), abs=0.01)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"materials": {"uper": "then"}}, "did you mean 'upper'"),
        ({"materials": {"upper": "thn"}}, "phases.swap.materials.upper: no material is called 'thn'"),
        ({"materials": {"upper": "then"}, "type": "safety"}, "does not take materials"),
        ({"compaction": {"lower": 30}}, "'lower' is linear-elastic"),
        ({"compaction": {"upper": 30}, "deactivate": ["upper"]}, "'upper' is not active"),
    ],
)
def test_bad_input(keys, message):
    with pytest.raises(wallfem.CaseError, match=message):
        solve(two_layers(soil(), soil(), [K0, {"name": "swap"} | keys]))
