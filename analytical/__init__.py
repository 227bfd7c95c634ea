"""Hand methods for the earth pressure on a wall. Each takes a `Problem` and returns a `Thrust`.

Units are m, kN, kPa and degrees, per metre of wall.
"""

from analytical._rules import OutOfRangeError
from analytical.earth_pressure.catalogue import METHODS
from analytical.earth_pressure.methods.arching import ertugrul_1, ertugrul_2, handy, paik_salgado, wang
from analytical.earth_pressure.methods.cracked_wedge import prakash_saran
from analytical.earth_pressure.methods.culmann import trial_wedge
from analytical.earth_pressure.methods.elastic import wood
from analytical.earth_pressure.methods.increments import is_1893, seed_whitman
from analytical.earth_pressure.methods.pseudo_dynamic import steedman_zeng
from analytical.earth_pressure.methods.quay import minaev, minaev_delta, zarkhi_width
from analytical.earth_pressure.methods.rankine_bell import rankine
from analytical.earth_pressure.methods.rest import at_rest
from analytical.earth_pressure.methods.stress_field import lancellotta
from analytical.earth_pressure.methods.trench import krynine, marston, terzaghi
from analytical.earth_pressure.methods.wedge import coulomb, mononobe_okabe, nakajima
from analytical.earth_pressure.problem import LineLoad, Problem, Stratum, StripLoad, Thrust
from analytical.embedded import cantilever_wall, free_earth_support
from analytical.pit_floor import basal_heave, piping
from analytical.reinforced import tie_back_wedge

__all__ = [
    "METHODS",
    "LineLoad",
    "OutOfRangeError",
    "Problem",
    "Stratum",
    "StripLoad",
    "Thrust",
    "at_rest",
    "basal_heave",
    "cantilever_wall",
    "coulomb",
    "ertugrul_1",
    "ertugrul_2",
    "free_earth_support",
    "handy",
    "is_1893",
    "krynine",
    "lancellotta",
    "marston",
    "minaev",
    "minaev_delta",
    "mononobe_okabe",
    "nakajima",
    "paik_salgado",
    "piping",
    "prakash_saran",
    "rankine",
    "seed_whitman",
    "steedman_zeng",
    "terzaghi",
    "tie_back_wedge",
    "trial_wedge",
    "wang",
    "wood",
    "zarkhi_width",
]
