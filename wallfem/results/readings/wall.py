"""What a solved phase says about the wall itself."""

from dataclasses import replace

import numpy as np

from fem.readings.fields import tractions
from wallfem.generators.wall.outline import STEEP
from wallfem.results.summary import PhaseResult, ThrustResult
from wallfem.solve.sequence import Solved

BACK, _BASE = "interfaces.back", "interfaces.base"


def with_wall(phase: PhaseResult, solved: Solved) -> PhaseResult:
    thrust = _thrust(solved) if phase.stands else None
    return replace(phase, thrust=thrust, notes=phase.notes + _mechanism_notes(solved))


def _thrust(solved: Solved) -> ThrustResult | None:
    """The resultant on the back of the stem and the end of the heel.

    The top of the heel is left out: it carries the soil's weight, which is no part of the hand methods' thrust.
    """
    if BACK not in solved.outcome.state.points:
        return None
    back = tractions(solved.model, solved.stage, solved.outcome.state, BACK)
    steep = abs(back.tangent[:, 1]) > STEEP
    (fx, fy), y = back.forces[steep].T, back.position[steep, 1]
    height = float(fx @ y / fx.sum()) if fx.sum() else 0.0
    return ThrustResult(
        force=float(np.hypot(fx.sum(), fy.sum())),
        horizontal=0.0 - float(fx.sum()),
        height=height,
        water=float((back.steady * back.length) @ back.tangent[:, 1]),
    )


def _mechanism_notes(solved: Solved) -> list[str]:
    """Say so if the soil fails somewhere while the wall stays put."""
    if not solved.has_mechanism:
        return []
    mesh = solved.model.mesh
    movement = np.linalg.norm(solved.outcome.state.increment.reshape(-1, 2), axis=1)
    wall = movement[np.vstack([mesh.lines[face].nodes[:, 0] for face in (_BASE, BACK)])].max()
    if wall > 0.05 * movement.max():
        return []
    x, y = mesh.nodes[movement.argmax()]
    return [f"The wall hardly moves in this mechanism: the soil fails around ({x:.1f}, {y:.1f})."]
