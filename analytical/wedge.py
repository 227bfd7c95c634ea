"""Closed forms for the worst plane wedge from the foot of the wall.

alpha is the batter, beta the slope, and theta the angle from the vertical of the wedge's whole load.
Weight and surcharge both grow with the length of the wedge's top, so one theta serves every wedge.
"""

from dataclasses import replace
from math import atan2, cos, degrees, hypot, radians, sin, sqrt, tan

from analytical.problem import OutOfRangeError, Problem, Thrust, require_static


def coulomb(problem: Problem) -> Thrust:
    """The static wedge without cohesion (Coulomb 1776)."""
    require_static(problem, "Coulomb")
    return mononobe_okabe(problem)


def mononobe_okabe(problem: Problem) -> Thrust:
    """Coulomb's wedge with pseudo-static forces (Okabe 1926, Mononobe & Matsuo 1929).

    P = R H cos(phi - theta - alpha)^2 / [cos(alpha) cos(alpha - beta) cos(delta + alpha + theta) (1 + root)^2]
    root^2 = sin(phi + delta) sin(phi - beta - theta) / [cos(delta + alpha + theta) cos(alpha - beta)]

    R is the load on a metre of the wedge's top.
    """
    phi, delta, alpha, beta = _angles(problem)
    R, theta = _load(problem)
    if phi - beta - theta < -1e-12:
        raise OutOfRangeError(f"phi - slope - theta is {degrees(phi - beta - theta):.1f} degrees, so the ground slides")
    _require_wedge(problem, theta)
    root = sqrt(max(sin(phi + delta) * sin(phi - beta - theta), 0) / (cos(delta + alpha + theta) * cos(alpha - beta)))
    force = R * problem.height * max(cos(phi - theta - alpha), 0) ** 2
    force /= cos(alpha) * cos(alpha - beta) * cos(delta + alpha + theta) * (1 + root) ** 2
    thrust = _thrust(problem, force)
    return replace(thrust, notes=(*thrust.notes, "cohesion is left out")) if problem.c else thrust


def nakajima(problem: Problem) -> Thrust:
    """Mononobe-Okabe's wedge with cohesion along its whole base (Nakajima, Ozaki, Hong & Koseki 2023).

    It has no tension crack and no adhesion. With t the cotangent of the angle between slip plane
    and ground, the force polygon gives

        P cos(alpha) / H = (-a t^2 + b t + e) / (t cos D + sin D),   D = phi + delta + alpha - beta

    and dP/dt = 0 is a quadratic. Its root is written so as to stay regular at D = 90 degrees.
    """
    phi, delta, alpha, beta = _angles(problem)
    R, theta = _load(problem)
    A, B, D = alpha - beta, phi - beta - theta, phi + delta + alpha - beta
    C = problem.c * cos(phi) * cos(A)
    a, b, e = R * cos(A) * sin(B) + C, R * cos(A + B), R * sin(A) * cos(B) - C
    if a < -1e-12 * R:
        raise OutOfRangeError("friction and cohesion cannot hold the ground itself, so the wedge has no end")
    _require_wedge(problem, theta)
    a, g = max(a, 1e-24 * R), b * sin(D) - e * cos(D)
    discriminant = (a * sin(D)) ** 2 + a * g * cos(D)
    if discriminant < 0 or a * sin(D) + sqrt(discriminant) <= 0:
        raise OutOfRangeError("no plane wedge gives a greatest thrust")
    t = g / (a * sin(D) + sqrt(discriminant))
    if t <= -tan(A) or t * cos(D) + sin(D) <= 0:  # the plane would lie inside the wall
        return _thrust(problem, 0.0)
    return _thrust(problem, problem.height / cos(alpha) * (-a * t * t + b * t + e) / (t * cos(D) + sin(D)))


def _angles(problem: Problem) -> tuple[float, float, float, float]:
    return radians(problem.phi), radians(problem.delta), radians(problem.batter), radians(problem.slope)


def _weight(problem: Problem) -> float:
    """Of the soil under a metre of the wedge's top."""
    _, _, alpha, beta = _angles(problem)
    return problem.unit_weight * problem.height * cos(alpha - beta) / (2 * cos(alpha))


def _load(problem: Problem) -> tuple[float, float]:
    """R and theta."""
    total = _weight(problem) + problem.surcharge
    shaken = total if problem.surcharge_inertia else _weight(problem)
    horizontal, vertical = problem.kh * shaken, total - problem.kv * shaken
    return hypot(horizontal, vertical), atan2(horizontal, vertical)


def _require_wedge(problem: Problem, theta: float) -> None:
    if problem.delta + problem.batter + degrees(theta) >= 90:
        raise OutOfRangeError("delta + batter + theta reaches 90 degrees, so the thrust has no bound")
    if problem.phi + problem.delta < 0:
        raise OutOfRangeError("delta is below -phi")


def _thrust(problem: Problem, force: float) -> Thrust:
    """A wedge gives no point of action. The soil's share is put at H/3, and the surcharge's at H/2."""
    weight, surcharge = _weight(problem), problem.surcharge
    return Thrust(
        force=max(force, 0.0),
        inclination=problem.delta + problem.batter,
        height=problem.height * (weight / 3 + surcharge / 2) / (weight + surcharge),
        notes=() if force > 0 else ("the soil stands unsupported",),
    )
