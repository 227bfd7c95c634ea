"""Brackets on problems with known answers. Fails if one misses its answer, or is wider than was asked."""

from math import cos, pi, radians

from docs_table import publish
from side_by_side import load, solve_all

WEIGHT, HEIGHT = 18, 4


def sand(phi):
    return {"model": "mohr-coulomb", "unit_weight": WEIGHT, "E": 3e4, "nu": 0.3, "c": 0, "phi": phi, "psi": phi}


def bounded(name, width):
    keys = load(f"verification/{name}")
    return keys | {"phases": [*keys["phases"][:-1], keys["phases"][-1] | {"bounds": width}]}


def footing(rough, width):
    """Half of a rigid one, 2 m wide, whose load factor is N-gamma."""
    return {
        "materials": {"sand": sand(30), "rigid": {"model": "linear-elastic", "unit_weight": 0, "E": 1e8, "nu": 0}},
        "regions": {
            "ground": {"material": "sand", "polygon": [[0, -5], [10, -5], [10, 0], [0, 0]]},
            "footing": {"material": "rigid", "polygon": [[0, 0], [1, 0], [1, 0.5], [0, 0.5]]},
        },
        "interfaces": {"base": {"line": [[0, 0], [1, 0]], "delta": 30 if rough else 0}},
        "loads": {"top": {"line": [[0, 0.5], [1, 0.5]], "pressure": WEIGHT}},
        "phases": [
            {"name": "initial", "type": "k0"},
            {"name": "bearing", "type": "limit-load", "activate": ["top"], "bounds": width},
        ],
    }


def thrust(phi, delta, side, width):
    test = {"material": "sand", "height": HEIGHT, "delta": delta, "side": side, "bounds": width}
    return {"materials": {"sand": sand(phi)}, "earth_pressure": test}, WEIGHT * HEIGHT**2 / 2 * cos(radians(delta))


# The width asked, the case, what its answer is divided by, and the known value with half of its last digit.
PROBLEMS = {
    "Strip load on clay, Nc": (0.01, bounded("prandtl-clay", 0.01), 10, 2 + pi, 0),
    "Strip load, φ = 30°, Nc": (0.02, bounded("prandtl-friction", 0.02), 10, 30.14, 0.005),
    "Vertical cut, γH/c (Kammoun et al. 2010)": (0.005, bounded("vertical-cut", 0.005), 0.3, 3.7764, 0.0012),
    "Nγ at 30°, rough (Martin 2005)": (0.03, footing(True, 0.03), 1, 14.754, 0.0005),
    "Nγ at 30°, smooth (Martin 2005)": (0.03, footing(False, 0.03), 1, 7.653, 0.0005),
    "Ka, φ = 30°, δ = 15°": (0.01, *thrust(30, 15, "active", 0.01), 0.303, 0.0005),
    "Ka, φ = 30°, δ = 30°": (0.01, *thrust(30, 30, "active", 0.01), 0.307, 0.0005),
    "Ka, φ = 40°, δ = 20°": (0.01, *thrust(40, 20, "active", 0.01), 0.201, 0.0005),
    "Kp, φ = 30°, δ = 30°": (0.02, *thrust(30, 30, "passive", 0.02), 6.55, 0.005),
    "Kp, φ = 40°, δ = 20°": (0.02, *thrust(40, 20, "passive", 0.02), 9.67, 0.005),
}


def main():
    runs = solve_all({name: keys for name, (_, keys, *_) in PROBLEMS.items()})
    rows, holds = [], True
    for name, (asked, _, unit, known, rounding) in PROBLEMS.items():
        bounds = list(runs[name].values())[-1].bounds
        lower, upper = bounds.lower / unit, bounds.upper / unit
        width = 2 * (upper - lower) / (upper + lower)
        holds &= lower - rounding <= known <= upper + rounding and width <= asked
        rows.append([name, f"{known:.5g}", f"{lower:.4g} to {upper:.4g}", f"{width:.1%}", f"{bounds.elements:,}"])
    publish("brackets", ["Problem", "Known", "Bracket", "Width", "Triangles"], rows, "bounds")
    return not holds


if __name__ == "__main__":
    raise SystemExit(main())
