"""Hand methods for the active thrust on a wall. Each takes a `Problem` and returns a `Thrust`.

Units are m, kN, kPa and degrees, per metre of wall.
"""

from analytical.problem import OutOfRangeError, Problem, Thrust
from analytical.rankine_bell import rankine
from analytical.wedge import coulomb, mononobe_okabe, nakajima

__all__ = ["OutOfRangeError", "Problem", "Thrust", "coulomb", "mononobe_okabe", "nakajima", "rankine"]
