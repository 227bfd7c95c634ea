"""Element matrices summed into one sparse symmetric system. No other module knows the sparse solver."""

import numpy as np
import qdldl
from numba import njit
from numpy.typing import NDArray
from scipy.sparse import csc_matrix, csr_matrix, triu, vstack

from meshing.mesh import Floats, Indices


class SparseSystem:
    """The pattern and its ordering are found once, and serve every factorisation."""

    def __init__(self, equations: list[Indices], size: int) -> None:
        """`equations` has a block for each part, shape (elements, dofs), negative where a dof is held."""
        incidence = vstack([_incidence(block, size) for block in equations], format="csr")
        self._upper = csc_matrix(triu(incidence.T @ incidence))
        self._upper.sort_indices()
        starts, rows = self._upper.indptr.astype(np.int64), self._upper.indices.astype(np.int64)
        self._slots = [_slots(block, starts, rows) for block in equations]
        self._factor: qdldl.Solver | None = None

    def factorise(self, matrices: list[Floats]) -> None:
        self._upper.data[:] = 0
        for slots, K in zip(self._slots, matrices, strict=True):
            _scatter(slots.ravel(), K.ravel(), self._upper.data)
        if self._factor is None:
            self._factor = qdldl.Solver(self._upper, upper=True)
        else:
            self._factor.update(self._upper, upper=True)

    def multiply(self, u: Floats) -> Floats:
        return np.asarray(self._upper @ u + self._upper.T @ u - self._upper.diagonal() * u)

    def solve(self, force: Floats) -> Floats:
        assert self._factor is not None
        return np.asarray(self._factor.solve(force))


def _incidence(equations: Indices, size: int) -> csr_matrix:
    element, local = np.nonzero(equations >= 0)
    return csr_matrix((np.ones(len(element)), (element, equations[element, local])), shape=(len(equations), size))


@njit("i4[:, :, ::1](i8[:, ::1], i8[::1], i8[::1])", cache=True)
def _slots(equations: Indices, starts: Indices, rows: Indices) -> NDArray[np.int32]:
    """Where each entry of each element matrix goes in the upper triangle, or -1."""
    count, size = equations.shape
    slots = np.empty((count, size, size), dtype=np.int32)
    for e in range(count):
        for i in range(size):
            for j in range(size):
                row, column = equations[e, i], equations[e, j]
                slots[e, i, j] = -1
                if 0 <= row <= column:
                    low, high = starts[column], starts[column + 1] - 1
                    while low < high:
                        middle = (low + high) // 2
                        low, high = (middle + 1, high) if rows[middle] < row else (low, middle)
                    slots[e, i, j] = low
    return slots


@njit("void(i4[::1], f8[::1], f8[::1])", cache=True)
def _scatter(slots: NDArray[np.int32], values: Floats, data: Floats) -> None:
    for i in range(len(slots)):
        if slots[i] >= 0:
            data[slots[i]] += values[i]
