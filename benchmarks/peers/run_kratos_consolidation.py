"""The consolidation of a meshed layer by Kratos, printed with the solving time as one line of JSON.

Usage: python run_kratos_consolidation.py layer.npz STEPS SPREAD

The file holds nodes, elements, the top's edges, E, k over gamma_w, Kw over n, the load and the days. The steps grow
evenly until the last is SPREAD times the first. Each is one linear solution, which is the least work that Kratos can
do. The scheme is backward Euler, since Newmark's is less accurate after a sudden load. Reading and initialising the
model are not timed.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import KratosMultiphysics as Kratos
import numpy as np
from kratos_input import analysis_of, material_text, mesh_text, process, vector

layer, steps, spread = np.load(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
E, mobility, Kw, load, days = (float(layer[key]) for key in ("E", "mobility", "Kw", "load", "days"))
variables = {
    "YOUNG_MODULUS": E, "POISSON_RATIO": 0.0, "DENSITY_SOLID": 0.0, "DENSITY_WATER": 0.0, "POROSITY": 0.5,
    "GEO_DRAINAGE_TYPE": "FULLY_COUPLED", "BIOT_COEFFICIENT": 1.0, "BULK_MODULUS_SOLID": 1e20,
    "BULK_MODULUS_FLUID": Kw / 2, "DYNAMIC_VISCOSITY": 1.0,
    "PERMEABILITY_XX": mobility, "PERMEABILITY_YY": mobility, "PERMEABILITY_XY": 0.0,
}  # fmt: skip
growth = spread ** (1 / (steps - 1))
first = 1.000001 * days / (growth ** np.arange(steps)).sum()
solver = {"scheme_type": "Backward_Euler", "strategy_type": "linear", "increase_factor": growth}
solver["time_stepping"] = {"time_step": first}
drain = process("scalar_constraint_table", "top", variable_name="WATER_PRESSURE", is_fixed=True, value=0.0, table=0)
pressure = vector("top", "LINE_LOAD", [False, True, False], [0.0, -load, 0.0])

with tempfile.TemporaryDirectory() as temporary:
    folder, model = Path(temporary), Kratos.Model()
    (folder / "mesh.mdpa").write_text(mesh_text(layer["nodes"], layer["elements"], layer["top"]))
    (folder / "materials.json").write_text(material_text("GeoLinearElasticPlaneStrain2DLaw", variables))
    analysis = analysis_of(model, folder, (0.0, days), solver, [drain], [pressure])
    analysis.Initialize()
    part, found, finish = model["model"], {"time": [], "settlement": [], "pressure": []}, analysis.FinalizeSolutionStep
    base, top = (part.GetNode(int(pick(layer["nodes"][:, 1])) + 1) for pick in (np.argmin, np.argmax))

    def record():
        finish()
        found["time"].append(part.ProcessInfo[Kratos.TIME])
        found["settlement"].append(-top.GetSolutionStepValue(Kratos.DISPLACEMENT_Y))
        found["pressure"].append(-base.GetSolutionStepValue(Kratos.WATER_PRESSURE))

    analysis.FinalizeSolutionStep = record
    began = time.perf_counter()
    analysis.RunSolutionLoop()
    print(json.dumps(found | {"seconds": time.perf_counter() - began}))
