"""Our times beside those of open peers on the same mesh, in one run. T is the fastest peer's.

    speed.py PYTHON [PEER ...]

PYTHON is that of an environment that holds the peers, which `make benchmark` sets up.
"""

import cProfile
import json
import os
import pstats
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from docs_table import ROOT, publish
from scaling import peak_memory
from side_by_side import changed, load

import wallfem
from wallfem.model.preprocess import preprocess
from wallfem.runner import meshed

PEERS = {
    "kratos": "Kratos GeoMechanics 10.4",
    "xslope": "xslope 1.0.5",
    "fem2d": "fem2d, in geotech-staff-engineer 5.33.0",  # last, since the machine's speed drifts
}
SLOPE, WALL = "verification/griffiths-lane-1-t6", "verification/thesis-wall-1"


def solve(name, **changes):
    """The time from the mesh to the end of the last phase, that one's factor of safety, and the sum of the phases."""
    analysis, _ = meshed(wallfem.Case(**changed(load(name), {"analytical.cross_check": False} | changes)))
    began = time.perf_counter()
    analysis.solve()
    seconds, phases = time.perf_counter() - began, list(analysis.passes.reached.values())
    return seconds, phases[-1].outcome.limit, sum(phase.seconds for phase in phases)


def bracketed(name):
    """The time of the first bracket, and the peak memory of a process that does no more."""
    if name == "slope":
        keys = load(SLOPE.removesuffix("-t6"))
        keys["phases"][-1]["bounds"] = 0.01
    else:
        keys = changed(load("../wallfem/starters/gravity-wall"), {"safety.bounds": 0.02, "seismic": None})
    phases = wallfem.run(wallfem.Case(**changed(keys, {"analytical": {"cross_check": False}}))).phases
    return list(phases.values())[-1].bounds.seconds, peak_memory()


def timed(*command, **environment):
    began = time.perf_counter()
    subprocess.run([sys.executable, *command], check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - began


def run_peers(python, names, folder):
    case = wallfem.Case(**load(SLOPE))
    mesh, soil = (
        preprocess(case).mesh(),
        case.materials["soil"].model_dump(include={"E", "nu", "c", "phi", "psi", "unit_weight"}),
    )
    np.savez(folder / "slope.npz", nodes=mesh.nodes, elements=mesh.elements, **soil)
    for name in names:
        script = ROOT / "benchmarks" / "peers" / f"run_{name}.py"
        done = subprocess.run([python, script, folder / "slope.npz"], check=True, capture_output=True, text=True)
        yield PEERS[name], json.loads(done.stdout.splitlines()[-1])


def floor(name):
    """The shares of the solving time in stress updates and in back-substitution, on one thread."""
    with cProfile.Profile() as profile:
        seconds = solve(name)[0]
    calls = pstats.Stats(profile).stats.items()

    def share(*wanted):
        within = (whole for (file, _, function), (_, _, _, whole, _) in calls if (Path(file).stem, function) == wanted)
        return f"{sum(within) / seconds:.0%}"

    return share("solid", "update"), share("cholesky", "solve")


def main(python, *names):
    with tempfile.TemporaryDirectory() as scratch:
        peers = dict(run_peers(python, names or PEERS, Path(scratch)))
        factor = solve(SLOPE)[1]
        slope = statistics.median(solve(SLOPE)[0] for _ in range(9))
        wall, summed = map(statistics.median, zip(*(solve(WALL)[::2] for _ in range(3)), strict=True))
        command = ["-m", "wallfem", "run", str(ROOT / "cases" / f"{SLOPE}.toml"), "--out", scratch, "--fresh"]
        whole = statistics.median(timed(*command) for _ in range(5))
        loading = ["-c", "from wallfem.solve.kernels import load_kernels; load_kernels()"]
        compiling = timed(*loading, NUMBA_CACHE_DIR=scratch) - timed(*loading, NUMBA_CACHE_DIR=scratch)
    tight = solve(SLOPE, solver={"tolerance": 2e-5, "max_iterations": 3000})[1]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        (on_slope, _), (on_wall, memory) = pool.map(bracketed, ("slope", "wall"))
    os.environ["WALLFEM_THREADS"] = "1"
    single = solve(WALL)[0]

    rows = [
        ["wallfem", f"{factor:.3f}", f"{slope:.2f}", "1"],
        ["wallfem, at a fiftieth of the tolerance", f"{tight:.3f}", "", ""],
    ]
    rows += [
        [name, f"{run['factor']:.3f}", f"{run['seconds']:.1f}", f"{run['seconds'] / slope:.0f}"]
        for name, run in peers.items()
    ]
    publish("peers", ["Program", "F", "Time (s)", "Ratio"], rows, "speed")
    T = min(run["seconds"] for run in peers.values())
    tasks = {
        "Solving the slope": slope,
        "The whole command on it, with slices, files and pictures": whole,
        "Solving the Hardening Soil wall: 12 phases, 16,500 unknowns": wall,
        "The same, as the sum of its phases, which may overlap": summed,
        "The same on one thread": single,
        "Bracketing the slope to 1 %, from its default mesh": on_slope,
        f"Bracketing the gravity-wall starter to 2 %, in {memory:.0f} MB": on_wall,
        "Compiling, once for each install": compiling,
    }
    publish(
        "times",
        ["Task", "Time (s)", "T over it"],
        [[task, f"{t:.2f}", f"{T / t:.1f}"] for task, t in tasks.items()],
        "speed",
    )
    publish(
        "floor",
        ["Case", "Stress updates", "Back-substitution"],
        [["Slope", *floor(SLOPE)], ["Wall", *floor(WALL)]],
        "speed",
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
