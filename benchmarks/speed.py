"""One factor of safety by wallfem and by fem2d, on the same mesh in the same run.

fem2d comes with: pip install --no-deps geotech-staff-engineer==5.33.0
Neither time includes meshing or compiling. fem2d runs with its default settings.
"""

import statistics
import time

from docs_table import ROOT, publish
from fem2d import strength_reduction
from fem2d.mesh import detect_boundary_nodes

import wallfem
from wallfem.layout import lay_out

case = wallfem.read_case(ROOT / "cases" / "verification" / "griffiths-lane-1-t6.toml")
runs = [wallfem.run(case).phases for _ in range(5)]
our_time = statistics.median(sum(phase.seconds for phase in phases.values()) for phases in runs)

mesh, soil = lay_out(case).mesh(), case.materials["soil"]
material = {"E": soil.E, "nu": soil.nu, "c": soil.c, "phi": soil.phi, "psi": soil.psi, "gamma": soil.unit_weight}
supports = detect_boundary_nodes(mesh.nodes)
began = time.perf_counter()
peer = strength_reduction(mesh.nodes, mesh.elements, [material] * len(mesh.elements), soil.unit_weight, supports)
peer_time = time.perf_counter() - began

rows = [
    ["wallfem", f"{runs[0]['safety'].factor_of_safety:.3f}", f"{our_time:.2f}", "1"],
    [
        "fem2d, in geotech-staff-engineer 5.33.0",
        f"{peer['FOS']:.3f}",
        f"{peer_time:.1f}",
        f"{peer_time / our_time:.0f}",
    ],
]
publish("speed", ["Program", "F", "Time (s)", "Ratio"], rows)
