"""Shear strength, and how a safety phase reduces it."""

from dataclasses import dataclass
from math import hypot
from typing import Literal, NamedTuple

Flow = Literal["as-given", "davis", "associated"]


class Strength(NamedTuple):
    """`cohesion` multiplies the points' own c. Angles are given by their tangents."""

    cohesion: float
    tan_phi: float
    tan_psi: float
    tension: float


@dataclass(frozen=True)
class Reduction:
    """One factor that divides c, tan phi and the tensile strength, and a choice of flow rule."""

    factor: float = 1.0
    flow: Flow = "as-given"

    def apply(self, given: Strength) -> Strength:
        """The reduced strength.

        As given, psi stays until the reduced phi reaches it. Davis B (Tschuchnigg, Schweiger &
        Sloan 2015) reduces both angles, multiplies c and tan phi by
        beta = cos phi cos psi / (1 - sin phi sin psi), and makes the flow associated.
        """
        cohesion, tan_phi, tan_psi, tension = (value / self.factor for value in given)
        if self.flow == "as-given":
            return Strength(cohesion, tan_phi, min(given.tan_psi, tan_phi), tension)
        beta = 1 / (hypot(1, tan_phi) * hypot(1, tan_psi) - tan_phi * tan_psi) if self.flow == "davis" else 1.0
        return Strength(beta * cohesion, beta * tan_phi, beta * tan_phi, tension)


FULL_STRENGTH = Reduction()
