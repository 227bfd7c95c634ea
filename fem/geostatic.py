"""The K0 procedure: stress from the weight of the column above each point."""

import numpy as np

from fem.loads import acting_edges
from fem.model import Model, Stage
from fem.solid import stress_points
from materials.contact import CONTACT_STATE_SIZE, NORMAL, TANGENTIAL
from meshing.mesh import Floats, edge_nodes


def geostatic_points(model: Model, stage: Stage) -> dict[str, Floats]:
    """The initial state of each active region and interface."""
    mesh, edges = model.mesh, _weighted_outlines(model, stage)
    states = {}
    for name, zone in model.zones.items():
        if name in stage.active:
            points = stress_points(mesh, mesh.elements_of(name))
            stress = -np.outer(_overburden(edges, points), [zone.k0, 1, zone.k0, 0])
            states[name] = zone.material.initial_state(zone.material.parameters(points[:, 1]), stress)
    for name in model.interfaces:
        states[name] = _tractions(model, stage, name, edges)
    return states


def _weighted_outlines(model: Model, stage: Stage) -> Floats:
    """Rows (x0, y0, x1, y1, unit weight) for the anticlockwise outline of each active region."""
    mesh, rows = model.mesh, []
    for name in sorted(model.zones.keys() & set(stage.active)):
        edges = mesh.elements[mesh.elements_of(name)][:, edge_nodes(mesh.order)].reshape(-1, mesh.order + 1)
        _, first, count = np.unique(edges[:, mesh.order // 2], return_index=True, return_counts=True)
        ends = mesh.nodes[edges[first[count == 1]][:, [0, -1]]].reshape(-1, 4)
        rows.append(np.column_stack([ends, np.full(len(ends), model.zones[name].unit_weight)]))
    return np.vstack(rows)


def _overburden(edges: Floats, points: Floats) -> Floats:
    """Each region's top edges add the column down to the point; its bottom edges take their part away."""
    x, y = points.T
    pressure = np.zeros(len(points))
    for x0, y0, x1, y1, unit_weight in edges[edges[:, 0] != edges[:, 2]]:
        below = (min(x0, x1) <= x) & (x < max(x0, x1))
        height = y0 + (y1 - y0) * (x[below] - x0) / (x1 - x0) - y[below]
        pressure[below] += np.sign(x0 - x1) * unit_weight * np.maximum(height, 0)
    return pressure


def _tractions(model: Model, stage: Stage, name: str, edges: Floats) -> Floats:
    """The traction of the stress beside the interface, averaged over its two sides."""
    mesh, trace = model.mesh, model.mesh.lines[name]
    k0 = np.array([model.zones[name].k0 for name in mesh.region_names])[mesh.region]
    (nx, ny), (tx, ty) = trace.normals.T[:, :, None], trace.tangents.T[:, :, None]
    state = np.zeros((*trace.distances.shape, CONTACT_STATE_SIZE))
    for elements, nodes in zip(trace.elements.T, trace.nodes.transpose(1, 0, 2), strict=True):
        just_inside = mesh.nodes[nodes] + 1e-6 * (mesh.corners[elements].mean(axis=1)[:, None] - mesh.nodes[nodes])
        syy = -_overburden(edges, just_inside.reshape(-1, 2)).reshape(nodes.shape)
        sxx = k0[elements, None] * syy
        state[..., NORMAL] += (sxx * nx * nx + syy * ny * ny) / 2
        state[..., TANGENTIAL] += (sxx * nx * tx + syy * ny * ty) / 2
    state[~acting_edges(model, stage, name)] = 0
    return state.reshape(-1, CONTACT_STATE_SIZE)
