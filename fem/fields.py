"""Reading a state: values at nodes and at points, reactions, and tractions along an interface."""

from dataclasses import dataclass

import numpy as np

from fem.constraints import constrain
from fem.elements import triangle
from fem.joint import pair_lengths
from fem.loads import acting_edges
from fem.model import Model, Stage, State
from materials.contact import CONDITION, GAP, NORMAL, SLIP, TANGENTIAL
from materials.material import STATE_SIZE
from meshing.mesh import Floats, Indices, Mesh


def element_states(mesh: Mesh, state: State, region: str) -> Floats:
    """The columns that all materials share, shape (elements of the region, stress points, columns)."""
    return state.points[region][:, :STATE_SIZE].reshape(-1, len(triangle(mesh.order).weights), STATE_SIZE)


def nodal_average(order: int, elements: Indices, values: Floats) -> Floats:
    """From (elements, stress points, columns) to (nodes, columns), averaged over the elements at each node."""
    element = triangle(order)
    total = np.zeros((elements.max() + 1, values.shape[2]))
    np.add.at(total, elements, element.recovery(element.nodes) @ values)
    return total / np.bincount(elements.ravel())[:, None]


def at_point(mesh: Mesh, state: State, region: str, point: Floats, tolerance: float) -> tuple[Floats, Floats] | None:
    """Displacement and stress, averaged over the region's elements that hold the point; None if none does."""
    element, elements = triangle(mesh.order), mesh.elements_of(region)
    corners = mesh.corners[elements]
    inverse = np.linalg.inv(corners[:, 1:] - corners[:, :1])
    local = np.einsum("ei,eij->ej", point - corners[:, 0], inverse)
    # Area coordinates over their gradients are distances from the edges.
    gradients = np.linalg.norm(np.concatenate([inverse.sum(axis=2, keepdims=True), inverse], axis=2), axis=1)
    inside = (np.column_stack([1 - local.sum(axis=1), local]) / gradients).min(axis=1)
    if inside.max() < -tolerance:
        return None
    holding = inside >= min(inside.max(), 0.0) - 1e-4 * tolerance
    nodal = state.displacement.reshape(-1, 2)[mesh.elements[elements[holding]]]
    stress = element_states(mesh, state, region)[holding, :, :4]
    return (
        np.einsum("en,enk->k", element.shape(local[holding]), nodal) / holding.sum(),
        np.einsum("ep,epk->k", element.recovery(local[holding]), stress) / holding.sum(),
    )


def reactions(model: Model, stage: Stage, state: State) -> dict[str, tuple[float, float, float]]:
    """fx, fy and the anticlockwise moment about its centre, of each active movement on the model."""
    found = {}
    for name, dofs in constrain(model, stage).owned.items():
        force = np.zeros(model.size)
        force[dofs] = state.reaction[dofs]
        (fx, fy), (x, y) = force.reshape(-1, 2).T, (model.mesh.nodes - model.movements[name].centre).T
        found[name] = float(fx.sum()), float(fy.sum()), float(x @ fy - y @ fx)
    return found


@dataclass(frozen=True)
class Tractions:
    """One entry for each node of each acting edge of an interface."""

    distance: Floats  # along the line
    position: Floats  # (entries, 2)
    tangent: Floats  # (entries, 2)
    length: Floats  # that the entry stands for
    pressure: Floats  # positive in compression
    shear: Floats  # on the right side, positive along the line
    gap: Floats
    slip: Floats  # of the left side along the line
    condition: Floats

    @property
    def forces(self) -> Floats:
        """On the left side, shape (entries, 2)."""
        normal = self.tangent[:, ::-1] * [-1, 1]
        return np.asarray(self.length[:, None] * (self.pressure[:, None] * normal - self.shear[:, None] * self.tangent))


def tractions(model: Model, stage: Stage, state: State, name: str) -> Tractions:
    trace = model.mesh.lines[name]
    pairs = trace.nodes.shape[2]
    acting = np.repeat(acting_edges(model, stage, name), pairs)
    values = state.points[name][acting]
    return Tractions(
        distance=trace.distances.ravel()[acting],
        position=model.mesh.nodes[trace.nodes[:, 0].ravel()[acting]],
        tangent=np.repeat(trace.tangents, pairs, axis=0)[acting],
        length=pair_lengths(trace).ravel()[acting],
        pressure=-values[:, NORMAL],
        shear=values[:, TANGENTIAL],
        gap=values[:, GAP],
        slip=values[:, SLIP],
        condition=values[:, CONDITION],
    )
