"""The input of Kratos GeoMechanics for one soil on six-node triangles, with rollers at the sides and a fixed base."""

import json

import KratosMultiphysics as Kratos
import KratosMultiphysics.LinearSolversApplication
import numpy as np
from KratosMultiphysics.GeoMechanicsApplication.geomechanics_analysis import GeoMechanicsAnalysis

Kratos.Logger.GetDefaultOutput().SetSeverity(Kratos.Logger.Severity.WARNING)  # or it logs at exit, after the result

_SOLVER = {
    "solver_type": "U_Pw", "model_part_name": "model", "domain_size": 2, "solution_type": "Quasi-Static",
    "problem_domain_sub_model_part_list": ["soil"], "body_domain_sub_model_part_list": ["soil"],
    "linear_solver_settings": {"solver_type": "LinearSolversApplication.sparse_lu", "scaling": True},
}  # fmt: skip


def mesh_text(nodes, elements, top=()):
    """`top` has the ends and the middle of each edge that is loaded."""
    x, y = nodes.T
    ids = np.arange(1, len(nodes) + 1)
    sides, base = np.isclose(x, x.min()) | np.isclose(x, x.max()), np.isclose(y, y.min())

    def numbered(cells):
        return [f"{i} 1 {' '.join(map(str, row + 1))}" for i, row in enumerate(cells, 1)]

    def part(name, own, kind=None, count=0):
        cells = [_block(f"SubModelPart{kind}", range(1, count + 1))] if kind else []
        return _block(f"SubModelPart {name}", [_block("SubModelPartNodes", own), *cells])

    blocks = [
        _block("Properties 1", []),
        _block("Nodes", [f"{i} {a} {b} 0" for i, a, b in zip(ids, x, y, strict=True)]),
        _block("Elements UPwSmallStrainElement2D6N", numbered(elements)),
        part("soil", ids, "Elements", len(elements)),
        part("sides", ids[sides]),
        part("base", ids[base]),
    ]
    if len(top):
        blocks.append(_block("Conditions UPwFaceLoadCondition2D3N", numbered(top)))
        blocks.append(part("top", np.unique(top) + 1, "Conditions", len(top)))
    return "\n".join(blocks) + "\n"


def material_text(law, variables):
    material = {"constitutive_law": {"name": law}, "Variables": variables}
    return json.dumps({"properties": [{"model_part_name": "model.soil", "properties_id": 1, "Material": material}]})


def process(module, part, **parameters):
    return {
        "kratos_module": "KratosMultiphysics.GeoMechanicsApplication",
        "python_module": f"apply_{module}_process",
        "Parameters": {"model_part_name": f"model.{part}", **parameters},
    }


def vector(part, name, active, value, **more):
    parameters = {"variable_name": name, "active": active, "value": value, "table": [0, 0, 0]}
    return process("vector_constraint_table", part, **parameters, **more)


def analysis_of(model, folder, times, solver, constraints, loads):
    """The folder holds mesh.mdpa and materials.json."""
    supports = [
        vector(part, "DISPLACEMENT", fixed, [0.0] * 3, is_fixed=fixed)
        for part, fixed in (("sides", [True, False, False]), ("base", [True, True, False]))
    ]
    files = {
        "model_import_settings": {"input_type": "mdpa", "input_filename": str(folder / "mesh")},
        "material_import_settings": {"materials_filename": str(folder / "materials.json")},
    }
    settings = {
        "problem_data": {"start_time": times[0], "end_time": times[1], "echo_level": 0, "parallel_type": "OpenMP"},
        "solver_settings": _SOLVER | solver | files,
        "processes": {"constraints_process_list": [*supports, *constraints], "loads_process_list": loads},
    }
    return GeoMechanicsAnalysis(model, Kratos.Parameters(json.dumps(settings)))


def _block(title, lines):
    return "\n".join([f"Begin {title}", *map(str, lines), f"End {title.split()[0]}"])
