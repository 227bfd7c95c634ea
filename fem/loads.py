"""External forces: weight, pseudo-static inertia and line loads."""

from collections.abc import Iterable

import numpy as np

from fem.elements import edge_mass, triangle
from fem.model import LineLoad, Model, ModelError, Stage
from meshing.mesh import ABSENT, Floats, Mask, Trace


def active_elements(model: Model, stage: Stage) -> Mask:
    return model.mesh.within(frozenset(stage.active))


def active_sides(trace: Trace, active: Mask) -> Mask:
    """Whether an active element lies on each side of each edge, shape (edges, 2)."""
    return np.asarray((trace.elements != ABSENT) & active[trace.elements])


def acting_edges(model: Model, stage: Stage, interface: str) -> Mask:
    """An interface acts where both its sides are active."""
    return np.asarray(active_sides(model.mesh.lines[interface], active_elements(model, stage)).all(axis=1))


def external_force(model: Model, stage: Stage) -> Floats:
    """Nodal forces of the active regions and loads."""
    mesh, element = model.mesh, triangle(model.mesh.order)
    unit_weight = np.array([model.zones[name].unit_weight for name in mesh.region_names])[mesh.region]
    weight = unit_weight * mesh.areas * active_elements(model, stage)
    nodal = np.outer(weight, element.weights @ element.shape(element.points))
    body = np.outer(np.bincount(mesh.elements.ravel(), nodal.ravel()), [stage.kx, stage.kv - 1])
    return body.ravel() + line_forces(model, stage, [name for name in stage.active if name in model.loads])


def line_forces(model: Model, stage: Stage, names: Iterable[str]) -> Floats:
    """Nodal forces of these loads. Each acts where it has active soil beside it."""
    force = np.zeros_like(model.mesh.nodes)
    active = active_elements(model, stage)
    for name in names:
        trace, load = model.mesh.lines[name], model.loads[name]
        beside = active_sides(trace, active)
        buried = beside.all(axis=1)
        if any(load.pressure) and (abs(trace.normals[buried, 1]) < 1e-6).any():
            raise ModelError(name, "a pressure on a vertical line with soil on both sides has no direction; use qx")
        # Inside the soil a load bears on the lower side.
        side = np.where(buried, trace.normals[:, 1] > 0, beside[:, 1]).astype(int)
        traction = _traction(trace, load, trace.normals * (1 - 2 * side[:, None]), stage)
        nodal = trace.lengths[:, None, None] * (edge_mass(model.mesh.order) @ traction)
        edges = np.flatnonzero(beside.any(axis=1))
        np.add.at(force, trace.nodes[edges, side[edges]], nodal[edges])
    return force.ravel()


def _traction(trace: Trace, load: LineLoad, inward: Floats, stage: Stage) -> Floats:
    """Shape (edges, nodes of an edge, 2)."""
    along = trace.distances / trace.lengths.sum()
    pressure, qx, qy = (np.interp(along, [0, 1], ends) for ends in (load.pressure, load.qx, load.qy))
    traction = pressure[:, :, None] * inward[:, None] + np.stack([qx, qy], axis=2)
    if load.inertia:
        traction += np.maximum(-traction[:, :, 1:], 0) * [stage.kx, stage.kv]
    return np.asarray(traction)
