"""Our frontal solver beside libraries with wheels for Linux, macOS and Windows, on the thesis wall's elastic matrix."""

import timeit

import numpy as np
import qdldl
import rslab
from docs_table import publish
from scipy.sparse import coo_array, csc_matrix, triu
from scipy.sparse.linalg import splu
from side_by_side import changed, load
from threadpoolctl import threadpool_limits

import wallfem
from wallfem.fem.algebra.assembly import Assembly
from wallfem.fem.model import State
from wallfem.model.build import build_model, stage_of
from wallfem.model.preprocess import preprocess


def milliseconds(work, times):
    return 1000 * min(timeit.repeat(work, number=1, repeat=times))


def row(coarseness):
    setup = preprocess(wallfem.Case(**changed(load("thesis/wall-1"), {"mesh.coarseness": coarseness})))
    model = build_model(setup)
    assembly = Assembly(model, stage_of(setup.plans["static"]), State.unloaded(model))
    blocks = [(part.stiffness(1.0), part.dofs) for part in assembly.parts.values()]
    entries = np.hstack(
        [np.reshape(np.broadcast_arrays(K, dofs[:, :, None], dofs[:, None]), (3, -1)) for K, dofs in blocks]
    )
    matrix = csc_matrix(coo_array((entries[0], entries[1:].astype(int))).tocsr()[assembly.free][:, assembly.free])
    upper, force = csc_matrix(triu(matrix)), np.ones(len(assembly.free))
    ordered = qdldl.Solver(upper, upper=True)
    solvers = (
        lambda: assembly.factorise(1.0) or assembly,
        lambda: ordered.update(upper, upper=True) or ordered,
        lambda: rslab.ldlt(matrix),
        lambda: splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}),
    )
    cells = []
    for factorise in solvers:
        factor = factorise()
        cells.append(
            f"{milliseconds(factorise, 2):.0f} / {milliseconds(lambda solve=factor.solve: solve(force), 9):.1f}"
        )
    return [f"{len(force):,}", *cells]


rslab.set_threads(1)
with threadpool_limits(1):
    publish("solvers", ["Unknowns", "wallfem", "qdldl", "rslab", "SciPy splu"], [row(2.5), row(1), row(0.47)], "speed")
