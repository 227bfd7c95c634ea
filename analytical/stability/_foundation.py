"""What the subsoil can carry, and how far it gives."""

from math import asinh, atan, cos, exp, expm1, pi, radians, sin, tan

import numpy as np

from analytical._rules import OutOfRangeError
from analytical.stability._wall import Wall


def base_pressure(vertical: float, width: float, eccentricity: float) -> tuple[float, float, float]:
    """At the toe and at the heel, and the length in contact. The pressure is linear, with no tension."""
    e = abs(eccentricity)
    if e <= width / 6:
        contact = width
        high, low = vertical / width * (1 + 6 * e / width), vertical / width * (1 - 6 * e / width)
    else:
        contact = 3 * (width / 2 - e)
        high, low = 2 * vertical / contact, 0.0
    return (high, low, contact) if eccentricity >= 0 else (low, high, contact)


def bearing_capacity(wall: Wall, eccentricity: float, inclination: float) -> float:
    """The effective pressure at which a strip of width B' = B - 2|e| fails (Almassri 2024, eqs. 3.43-3.51).

        qu = (c Nc Fcd + q Nq Fqd) (1 - psi / 90)^2 + gamma B' Ng (1 - psi / phi)^2 / 2
        Fqd = 1 + 2 tan(phi) (1 - sin(phi))^2 k,   Fcd = Fqd + (Fqd - 1) / (Nc tan(phi))

    psi is the load's inclination in degrees, and Ng = 2 (Nq + 1) tan(phi). k is D / B', or its arctangent
    above 1. The last term of qu is zero once psi reaches phi.

    Ground that falls at b in front multiplies the terms in q and gamma by (1 - tan b)^2 (Vesic 1975). That in c takes
    the factor of a weightless slope, whose fan is narrower by b, and the depth factors are left out.
    """
    soil, phi, width = wall.subsoil, radians(wall.subsoil.phi), wall.width - 2 * abs(eccentricity)
    Kp = (1 + sin(phi)) / (1 - sin(phi))
    Nq = Kp * exp(pi * tan(phi))
    Nc = _cohesion_factor(phi, pi)
    Ng = 2 * (Nq + 1) * tan(phi)

    depth = 0.0 if wall.front_fall else wall.embedment / width
    gain = 2 * (1 - sin(phi)) ** 2 * (depth if depth <= 1 else atan(depth))
    Fqd = 1 + gain * tan(phi)
    Fcd = Fqd + gain / Nc

    buoyant = soil.saturated - wall.water_unit_weight
    dry = min(max(-max(wall.water) / width, 0), 1)  # the share of a depth B' that lies above the higher water
    gamma = dry * soil.unit_weight + (1 - dry) * buoyant
    wet = min(max(wall.water[0], 0), wall.embedment)
    q = soil.unit_weight * (wall.embedment - wet) + buoyant * wet

    by_weight = gamma * width * Ng / 2 * (1 - inclination / soil.phi) ** 2 if inclination < soil.phi else 0.0
    fall = radians(wall.front_fall)
    gq, gc = max(1 - tan(fall), 0.0) ** 2, _cohesion_factor(phi, pi - 2 * fall) / Nc
    return (soil.c * Nc * Fcd * gc + q * Nq * Fqd * gq) * (1 - inclination / 90) ** 2 + by_weight * gq


def _cohesion_factor(phi: float, turn: float) -> float:
    """Prandtl's Nc, where `turn` is twice the angle of the fan."""
    Kp = (1 + sin(phi)) / (1 - sin(phi))
    return Kp * expm1(turn * tan(phi)) / tan(phi) + 2 * cos(phi) / (1 - sin(phi)) if phi else turn + 2


def passive_resistance(wall: Wall, kh: float, kv: float) -> float:
    """The least force on a smooth vertical plane through the toe that pushes up a wedge of the soil in front.

    With the wedge's base at rho to the horizontal, its effective weight W' and its whole weight W,

        P = (W' - kv W) tan(rho + phi) - kh W + c D cos(phi) / (sin(rho) cos(rho + phi))

    Without shaking the least is Rankine and Bell's, and without cohesion Mononobe and Okabe's. Ground that
    falls at b shortens the wedge by tan(rho) / (tan(rho) + tan(b)). Its base may then dip too.
    """
    soil, phi, D = wall.subsoil, radians(wall.subsoil.phi), wall.embedment
    wet = min(max(wall.water[0], 0), D)
    whole = (soil.unit_weight * (D**2 - wet**2) + soil.saturated * wet**2) / 2  # W tan(rho)
    effective = (1 - kv) * whole - wall.water_unit_weight * wet**2 / 2
    fall = radians(wall.front_fall)
    if effective * sin(phi - fall) + soil.c * D * cos(phi) / cos(fall) < kh * whole * cos(phi - fall):
        cause = "at this kh" if kh else "on its slope"
        raise OutOfRangeError(f"the ground in front slides by itself {cause}, so it gives no passive resistance")
    rho = np.linspace(-fall, pi / 2 - phi, 2001)[1:-1]
    by_weight = effective * np.tan(rho + phi) - kh * whole
    by_cohesion = soil.c * D * cos(phi) / (np.cos(rho) * np.cos(rho + phi))
    return max(float(np.min((by_weight + by_cohesion) / (np.tan(rho) + tan(fall)))), 0.0)


def settlement(wall: Wall, vertical: float) -> float | None:
    """Under the centre of a flexible B by L rectangle on an elastic half-space, at the mean pressure q.

    s = q B (1 - nu^2) / E (2 / pi) [asinh(m) + m asinh(1 / m)],   m = L / B
    """
    E, nu = wall.subsoil.E, wall.subsoil.nu
    if E is None or nu is None:
        return None
    m = wall.length / wall.width if wall.length else 10.0
    return vertical * (1 - nu**2) / E * 2 / pi * (asinh(m) + m * asinh(1 / m))
