"""Shear strength, and how a safety phase reduces it."""

from dataclasses import dataclass
from math import atan, radians, tan
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Flow = Literal["as-given", "davis", "associated", "undrained"]
Tangent = TypeVar("Tangent", float, NDArray[np.float64])

_WIDEST_GAP = radians(40)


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

        As given, psi stays until the reduced phi reaches it. Below F = 1, psi follows phi up once it
        lags by 40 degrees, or by the given lag if that is more: a slip surface at psi = 0 carries only
        sin phi, so no F would be low enough for some loads. Undrained soil never gains dilatancy,
        which would give it any strength by suction.

        Davis B (Tschuchnigg, Schweiger & Sloan 2015) reduces both angles, multiplies c and tan phi by
        beta = cos phi cos psi / (1 - sin phi sin psi), and makes the flow associated.
        """
        cohesion, tan_phi, tan_psi, tension = (value / self.factor for value in given)
        if self.flow in ("as-given", "undrained"):
            lag = max(atan(given.tan_phi) - atan(given.tan_psi), _WIDEST_GAP)
            least = tan(atan(tan_phi) - lag) if self.flow == "as-given" and self.factor < 1 else 0.0
            return Strength(cohesion, tan_phi, min(max(given.tan_psi, least), tan_phi), tension)
        beta = davis_factor(tan_phi, tan_psi) if self.flow == "davis" else 1.0
        return Strength(beta * cohesion, beta * tan_phi, beta * tan_phi, tension)


def davis_factor(tan_phi: Tangent, tan_psi: Tangent) -> Tangent:
    """Beta, which is 1 for associated flow."""
    return 1 / (((1 + tan_phi**2) * (1 + tan_psi**2)) ** 0.5 - tan_phi * tan_psi)  # type: ignore[no-any-return]


FULL_STRENGTH = Reduction()
