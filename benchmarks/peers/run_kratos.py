"""The factor of safety of a meshed slope by Kratos, printed with the solving time as one line of JSON.

Usage: python run_kratos.py slope.npz
Needs: pip install numpy KratosGeoMechanicsApplication==10.4.4

The file holds nodes, elements (six-node triangles), E, nu, c, phi, psi and unit_weight, in kN and m.
The element, scheme, residual criterion, 150 iterations, sparse LU and single thread are those of Kratos's own c-phi
reduction example. Unlike the example, this uses the faster quasi-Newton strategy (L-BFGS) in place of line search, the
default tolerances in place of loosened ones, gravity loading in place of K0, and enough retries for the reduction to
reach its smallest increment. The factor is the last in equilibrium. Reading and initialising the model are not timed.
"""

import json
import re
import sys
import tempfile
import time
from pathlib import Path

import KratosMultiphysics as Kratos
import numpy as np
from kratos_input import analysis_of, material_text, mesh_text, process, vector

GRAVITY, KILO = 9.81, 1000.0
SOLVER = {
    "scheme_type": "Backward_Euler", "strategy_type": "quasi_newton",
    "convergence_criterion": "residual_criterion", "max_iterations": 150, "number_cycles": 10, "increase_factor": 1.0,
    "time_stepping": {"time_step": 1.0, "minimum_allowable_value": 1e-6},
}  # fmt: skip


def materials_text(slope):
    variables = {
        "YOUNG_MODULUS": KILO * slope["E"], "POISSON_RATIO": float(slope["nu"]), "GEO_COHESION": KILO * slope["c"],
        "GEO_FRICTION_ANGLE": float(slope["phi"]), "GEO_DILATANCY_ANGLE": float(slope["psi"]),
        "GEO_ENABLE_TENSION_CUT_OFF": False, "DENSITY_SOLID": KILO * slope["unit_weight"] / GRAVITY,
        # The element wants water properties, which do nothing at a fixed pore pressure of zero.
        "GEO_DRAINAGE_TYPE": "CONSTANT_PW_FIELD", "POROSITY": 0.0, "DENSITY_WATER": 0.0, "BIOT_COEFFICIENT": 1.0,
        "BULK_MODULUS_SOLID": 1e9, "BULK_MODULUS_FLUID": 2e6, "DYNAMIC_VISCOSITY": 1e-3,
        "PERMEABILITY_XX": 1e-12, "PERMEABILITY_YY": 1e-12, "PERMEABILITY_XY": 0.0,
    }  # fmt: skip
    return material_text("GeoMohrCoulombLawPlaneStrain", variables)


def stage(model, folder, start, end, *extra):
    dry = process("scalar_constraint_table", "soil", variable_name="WATER_PRESSURE", is_fixed=True, value=0.0, table=0)
    weight = vector("soil", "VOLUME_ACCELERATION", [False, True, False], [0.0, -GRAVITY, 0.0])
    return analysis_of(model, folder, (start, end), SOLVER, [dry, *extra], [weight])


slope, model, seconds, found = np.load(sys.argv[1]), Kratos.Model(), 0.0, None
with tempfile.TemporaryDirectory() as temporary:
    folder = Path(temporary)
    (folder / "mesh.mdpa").write_text(mesh_text(slope["nodes"], slope["elements"]))
    (folder / "materials.json").write_text(materials_text(slope))
    for plan in (0.0, 1.0), (1.0, 1000.0, process("c_phi_reduction", "soil")):
        analysis = stage(model, folder, *plan)
        analysis.Initialize()
        began = time.perf_counter()
        try:
            analysis.RunSolutionLoop()
        except RuntimeError as error:  # the reduction ends by raising once its increment is spent
            if not (found := re.search(r"Final safety factor = ([\d.]+)", str(error))):
                raise
        else:
            analysis.Finalize()
        seconds += time.perf_counter() - began
if not found:
    sys.exit("Kratos ended its reduction without a factor of safety")
print(json.dumps({"factor": float(found[1]), "seconds": seconds}))
