from dataclasses import replace
from math import pi, radians, sqrt, tan

import pytest
from pytest import approx
from scipy.optimize import brentq

from analytical import OutOfRangeError, Problem, basal_heave, cantilever_wall, coulomb, free_earth_support, piping
from analytical.stability import Soil, Wall, check_wall

SAND = {"unit_weight": 20, "phi": 30}


def sides(retained, **keys):
    return Problem(height=30, **SAND | keys), Problem(height=30 - retained, side="passive", **SAND | keys)


def test_a_cantilever_in_dry_sand():
    """Ka (H + d)^3 = Kp d^3 at the pivot, and the shear is zero where Ka (H + z)^2 = Kp z^2."""
    found, pivot, z = cantilever_wall(*sides(4)), 4 / (9 ** (1 / 3) - 1), 2
    assert (found.pivot, found.embedment) == approx((pivot, 1.2 * pivot), rel=1e-3)
    assert found.max_moment == approx(20 / 6 * ((4 + z) ** 3 / 3 - 3 * z**3), rel=1e-3)


def test_the_span_below_the_lowest_row():
    def moment(d):
        active = 20 / 3 * (((8 + d) ** 3 - 6**3) / 3 - 6 * ((8 + d) ** 2 - 6**2) / 2)
        return active - 20 * 3 * d**2 / 2 * (2 + 2 * d / 3)

    assert free_earth_support(*sides(8), 6, hinged=True).embedment == approx(brentq(moment, 0.1, 10), rel=1e-3)


def test_seepage_weighs_on_the_soil_behind_and_lifts_that_in_front():
    """With the water at both surfaces, effective weights of 10 +- 10 i."""
    i, wet = 0.3, sides(4, water_depth=0, water_unit_weight=10)
    behind, front = (10 + 10 * i) / 3 + 10 * (1 - i), 3 * (10 - 10 * i) + 10 * (1 + i)
    assert cantilever_wall(*wet, gradient=i).pivot == approx(4 / ((front / behind) ** (1 / 3) - 1), rel=1e-3)
    with pytest.raises(OutOfRangeError, match="lifts"):
        cantilever_wall(*sides(4, water_depth=0, unit_weight=15), gradient=0.6)


def test_basal_heave():
    found = basal_heave(depth=8, width=10 * sqrt(2), load=150, su=30, su_above=25)
    assert found.terzaghi == approx(5.7 * 30 / (150 - 25 * 0.8))
    assert basal_heave(depth=8, width=1e9, load=150, su=30).bjerrum_eide == approx((2 + pi) / 5)
    assert basal_heave(depth=8, width=1, load=150, su=30).bjerrum_eide == approx(7.5 / 5, rel=0.03)
    assert basal_heave(depth=8, width=20, load=150, su=30, su_above=25, clay_below=1).terzaghi == float("inf")


def test_piping_in_a_wide_and_in_a_narrow_pit():
    def toe_head(**keys):
        given = {"head": 4, "embedment": 5, "wet_behind": 5, "below_toe": 5, "saturated_unit_weight": 20}
        return piping(**given | keys).toe_head

    assert toe_head(width=1e4) == approx(2)
    # Half-way down a layer a wide side has a resistance of 1, and a channel its length over its width and 2 ln 2 / pi.
    channel = 5 / 0.5 + 0.4413
    assert toe_head(width=1) == approx(4 * channel / (1 + channel), rel=1e-4)
    assert toe_head(width=3, anisotropy=9) == approx(toe_head(width=1))


def on_a_slope(soil, fall, **keys):
    wall = Wall(polygon=[(0, 0), (3, 0), (3, 4), (0, 4)], unit_weight=24, backfill=soil, subsoil=soil, base_delta=20)
    return check_wall(replace(wall, front_fall=fall, **keys), [], plane="back", passive=1)


def test_ground_that_falls_in_front_of_a_wall():
    clay, sand = Soil(unit_weight=20, phi=0, c=40), Soil(**SAND)
    assert on_a_slope(clay, 30).bearing_capacity == approx(40 * (2 + pi - 2 * radians(30)))
    assert on_a_slope(sand, 20).bearing_capacity == approx(
        on_a_slope(sand, 0).bearing_capacity * (1 - tan(radians(20))) ** 2
    )
    by_coulomb = coulomb(Problem(height=1, side="passive", slope=-20, **SAND)).force
    assert on_a_slope(sand, 20, embedment=1).passive == approx(by_coulomb, rel=1e-4)
