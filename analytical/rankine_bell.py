"""Rankine's active state, with cohesion."""

from math import cos, radians, sin

import numpy as np
from numpy.typing import NDArray

from analytical.problem import OutOfRangeError, Problem, Thrust, require_static


def rankine(problem: Problem) -> Thrust:
    """The thrust on a vertical plane, parallel to the ground (Rankine 1857, Bell 1915).

    Soil in tension is cracked and carries nothing. The crack reaches to where the vertical stress,
    surcharge included, is 2 c tan(45 + phi/2).
    """
    require_static(problem, "Rankine")
    H, gamma, phi = problem.height, problem.unit_weight, radians(problem.phi)
    top = problem.surcharge / cos(radians(problem.slope))
    crack = min(max((2 * problem.c * (1 + sin(phi)) / cos(phi) - top) / gamma, 0.0), H)

    notes = ["wall friction is left out"] if problem.delta != problem.slope else []
    notes += ["acts on a vertical plane"] if problem.batter else []
    notes += ["falling ground gives the same force as rising ground, so this is too high"] if problem.slope < 0 else []
    if crack == H:
        return Thrust(force=0.0, inclination=problem.slope, height=0.0, notes=(*notes, "the soil stands unsupported"))
    notes += [f"cracked to {crack:.2f} m"] if crack else []

    points, weights = np.polynomial.legendre.leggauss(32)
    depth = crack + (H - crack) * (points + 1) / 2
    pressure = _pressure(problem, top + gamma * np.append(depth, H))[:-1]
    force = float(weights @ pressure) * (H - crack) / 2
    height = float(np.average(H - depth, weights=weights * pressure))
    return Thrust(force=force, inclination=problem.slope, height=height, notes=tuple(notes))


def _pressure(problem: Problem, vertical: NDArray[np.float64]) -> NDArray[np.float64]:
    """The lesser conjugate stress of the Mohr circle at failure (Mazindrani & Ganjali 1997)."""
    phi, beta, c = radians(problem.phi), radians(problem.slope), problem.c
    normal, shear = vertical * cos(beta) ** 2, vertical * sin(beta) * cos(beta)
    reserve = (c * cos(phi) + normal * sin(phi)) ** 2 - (shear * cos(phi)) ** 2
    if reserve.min() < -1e-12 * vertical.max() ** 2:
        raise OutOfRangeError("the slope is too steep to stand by itself")
    centre = (normal + c * sin(phi) * cos(phi) - np.sqrt(np.maximum(reserve, 0))) / cos(phi) ** 2
    return np.asarray((2 * centre - vertical) * cos(beta))
