"""Consolidation beside Kratos GeoMechanics, on one mesh and at equal accuracy, in one run.

    consolidation_speed.py PYTHON

PYTHON is that of an environment that holds Kratos. The problem is Terzaghi's layer, to Tv = 1. The error is the
greatest in settlement or in the pressure at the base, as a share of the final settlement or the load, from Tv = 0.05
on. Kratos gets the fewest steps with which it is as accurate as wallfem, both even ones and ones that grow.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from consolidation_theory import first_pressure, terzaghi
from docs_table import ROOT, publish

import wallfem
from wallfem.model.preprocess import preprocess

DAYS, B = 1000.0, first_pressure(nu=0)
SPREADS = {"even steps": 1, "growing steps": 15}  # the last step over the first
STEPS = [round(40 * 1.25**number) for number in range(5, 10)]  # fewer are far from enough
CLAY = {
    "model": "linear-elastic",
    "unit_weight": 0,
    "E": 1000,
    "nu": 0,
    "drainage": "undrained-a",
    "permeability": 0.001,
}
CASE = wallfem.Case(
    mesh={"element": "T6", "size": 0.6},
    materials={"clay": CLAY},
    regions={"layer": {"material": "clay", "polygon": [[0, 0], [20, 0], [20, 10], [0, 10]]}},
    water={"unit_weight": 10},
    loads={"fill": {"line": [[0, 10], [20, 10]], "pressure": 100}},
    points={"top": [0, 10], "base": [0, 0]},
    phases=[
        {"name": "initial", "type": "k0"},
        {"name": "load", "activate": ["fill"]},
        {"name": "wait", "type": "consolidation", "time": DAYS},
    ],
)


def error(run):
    errors = [
        max(abs(settlement - (1 - B * mean)), abs(pressure / 100 - B * at_base))
        for days, settlement, pressure in zip(run["time"], run["settlement"], run["pressure"], strict=True)
        for at_base, mean in [terzaghi(B * days / DAYS)]
        if days >= 0.05 * DAYS
    ]
    return max(errors)


def ours():
    phases = wallfem.run(CASE).phases
    history, seconds = phases["wait"].history, phases["load"].seconds + phases["wait"].seconds
    settlement, pressure = np.negative(history.points["top"].uy), history.points["base"].excess_pore_pressure
    return {"time": history.time[1:], "settlement": settlement[1:], "pressure": pressure[1:], "seconds": seconds}


def kratos(python, path, spread, allowed):
    """The first run that is accurate enough, or else the last."""
    for steps in STEPS:
        command = [python, ROOT / "benchmarks" / "peers" / "run_kratos_consolidation.py", path, str(steps), str(spread)]
        run = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()[-1])
        print(
            f"spread {spread}, {steps} steps: {error(run):.2%} in {run['seconds']:.1f} s", file=sys.stderr, flush=True
        )
        if error(run) <= allowed:
            break
    return run


def main(python):
    os.environ |= {"WALLFEM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    runs = {"wallfem": ours()}
    seconds = runs["wallfem"]["seconds"] = statistics.median(ours()["seconds"] for _ in range(5))
    mesh = preprocess(CASE).mesh()
    top = mesh.lines["loads.fill"].nodes.max(axis=1)[:, [2, 0, 1]]  # anticlockwise, and the middle last
    with tempfile.TemporaryDirectory() as scratch:
        path, given = Path(scratch, "layer.npz"), {"E": 1000, "mobility": 1e-4, "load": 100, "days": DAYS}
        np.savez(path, nodes=mesh.nodes, elements=mesh.elements, top=top, Kw=1000 * B / (1 - B), **given)
        for name, spread in SPREADS.items():
            runs[f"Kratos GeoMechanics 10.4, {name}"] = kratos(python, path, spread, error(runs["wallfem"]))
    rows = [
        [name, str(len(run["time"])), f"{error(run):.2%}", f"{run['seconds']:.2f}", f"{run['seconds'] / seconds:.1f}"]
        for name, run in runs.items()
    ]
    publish("consolidation", ["Program", "Steps", "Error", "Time (s)", "Ratio"], rows, "speed")


if __name__ == "__main__":
    main(sys.argv[1])
