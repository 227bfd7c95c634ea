"""The triangles of one region."""

import numpy as np

from fem import kernels
from fem.elements import triangle
from fem.part import node_dofs, softened
from materials import FULL_STRENGTH, Material, Reduction
from materials.material import XX, XY, YY
from meshing.mesh import Floats, Indices, Mesh

_IN_PLANE = [XX, YY, XY]


def stress_points(mesh: Mesh, elements: Indices) -> Floats:
    """Coordinates, shape (elements x points, 2)."""
    corners = mesh.corners[elements]
    return np.asarray(corners[:, :1] + triangle(mesh.order).points @ (corners[:, 1:] - corners[:, :1])).reshape(-1, 2)


class Solid:
    def __init__(self, mesh: Mesh, elements: Indices, material: Material, state: Floats | None) -> None:
        """Without a `state`, the soil is newly placed and free of stress."""
        self._element = triangle(mesh.order)
        corners = mesh.corners[elements]
        jacobian = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
        self._geometry = np.linalg.inv(jacobian), self._element.gradients
        self._volume = np.outer(np.linalg.det(jacobian) / 2, self._element.weights)
        self._material = material
        self._parameters = material.parameters(stress_points(mesh, elements)[:, 1])

        count = self._volume.size
        self.dofs = node_dofs(mesh.elements[elements]).reshape(len(elements), -1)
        self.state = material.initial_state(self._parameters, np.zeros((count, 4))) if state is None else state
        self._trial, self._strain, self._reduction = self.state.copy(), np.zeros((count, 3)), FULL_STRENGTH

    def add_forces(self, increment: Floats, reduction: Reduction, force: Floats) -> None:
        self._reduction = reduction
        kernels.strains(*self._geometry, self.dofs, increment, self._strain)
        self._material.update(self._parameters, self.state, self._strain, reduction, self._trial)
        kernels.add_forces(*self._geometry, self.dofs, self._volume, self._trial, force)

    def stiffness(self, elastic_share: float) -> Floats:
        lam, G = self._material.moduli(self._parameters, self.state).T
        D = np.zeros((len(G), 3, 3))
        D[:, 0, 0] = D[:, 1, 1] = lam + 2 * G
        D[:, 0, 1] = D[:, 1, 0] = lam
        D[:, 2, 2] = G
        if elastic_share < 1:
            nudge = 1e-6 * (abs(self._strain).sum(axis=1) + (self._stress_levels() + 1e-3) / G)
            D = softened(self._respond, self._strain, nudge, D, elastic_share)
        K = np.zeros((*self.dofs.shape, self.dofs.shape[1]))
        kernels.add_stiffness(*self._geometry, self._volume, D, K)
        return K

    def add_stress_levels(self, sums: Floats) -> None:
        length = np.sqrt(2 * self._volume.sum(axis=1)) / self._element.order
        stress = self._stress_levels().reshape(self._volume.shape) @ self._element.weights
        for row, values in zip(sums, (length, length * stress), strict=True):
            row += np.bincount(self.dofs.ravel(), np.repeat(values, self.dofs.shape[1]), len(row))

    def slack(self, stress: float) -> float:
        G = self._material.moduli(self._parameters, self.state)[:, 1].mean()
        return float(0.1 * stress / G * np.sqrt(self._volume.sum()))

    def commit(self) -> None:
        self.state = self._trial.copy()

    def _stress_levels(self) -> Floats:
        return np.asarray((abs(self._trial[:, XX]) + abs(self._trial[:, YY]) + abs(self._trial[:, XY])) / 2)

    def _respond(self, strain: Floats) -> Floats:
        new = np.empty_like(self.state)
        self._material.update(self._parameters, self.state, strain, self._reduction, new)
        return np.ascontiguousarray(new[:, _IN_PLANE])
