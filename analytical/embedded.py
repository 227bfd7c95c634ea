"""Embedded walls by limit equilibrium: a cantilever, and free-earth support."""

from dataclasses import dataclass, replace

import numpy as np

from analytical._rules import OutOfRangeError, below, not_negative, require
from analytical.earth_pressure.column import Array, pore_pressure
from analytical.earth_pressure.methods.rankine_bell import rankine
from analytical.earth_pressure.problem import Problem

_SLICES = 20_000
_FOR_REACTION = 1.2  # on the depth of a cantilever's pivot: the customary length for the reaction below it


@dataclass(frozen=True, kw_only=True)
class FreeEarth:
    embedment: float  # below the ground in front
    anchor_force: float  # horizontal
    max_moment: float


@dataclass(frozen=True, kw_only=True)
class Cantilever:
    embedment: float  # below the ground in front
    pivot: float  # likewise: where the wall turns
    max_moment: float


def cantilever_wall(behind: Problem, front: Problem, open_water: float = 0.0, *, gradient: float = 0.0) -> Cantilever:
    """The wall that is just long enough with no support, by Blum's (1931) simplified fixed-earth method.

    It turns about the depth at which the pressures above have no moment. The inputs are those of `free_earth_support`.
    """
    retained = behind.height - front.height
    z, dz, load = _net_load(behind, front, open_water, gradient)
    moment = np.cumsum((np.cumsum(load) - load / 2) * dz)
    if not len(balanced := np.flatnonzero((z > retained) & (moment <= 0))):
        raise OutOfRangeError("no embedment in this ground is enough")
    pivot = float(z[balanced[0]] - retained)
    return Cantilever(embedment=_FOR_REACTION * pivot, pivot=pivot, max_moment=float(abs(moment[: balanced[0]]).max()))


def free_earth_support(
    behind: Problem,
    front: Problem,
    anchor_depth: float,
    open_water: float = 0.0,
    *,
    gradient: float = 0.0,
    hinged: bool = False,
) -> FreeEarth:
    """The wall that is just long enough, with Rankine's pressures and no factor of safety.

    Both problems reach down to one level, so their heights differ by the retained height. `open_water` is the
    depth of water on the ground in front. With p the active pressure less the passive, water included, and z the depth,
    the wall ends where the integral of p (z - anchor_depth) falls to zero. The anchor takes the integral of p.

    `gradient` is that of seepage down behind the wall and up in front. A wall that is `hinged` at the anchor, as at the
    lowest of several rows, is taken only from there down.
    """
    retained = behind.height - front.height
    not_negative(anchor_depth=anchor_depth)
    z, dz, load = _net_load(behind, front, open_water, gradient, anchor_depth)
    require(anchor_depth < retained, "anchor_depth must be less than the retained height")
    load *= (z > anchor_depth) | (not hinged)

    turning = np.cumsum(load * (z - anchor_depth))
    balanced = np.flatnonzero((z[1:] > retained) & (turning[:-1] > 0) & (turning[1:] <= 0))
    if not len(balanced):
        cause = (
            "no embedment in this ground is enough" if turning[-1] > 0 else "the wall does not turn about its anchor"
        )
        raise OutOfRangeError(cause)
    toe = balanced[0] + 1
    load[toe] *= turning[toe - 1] / (turning[toe - 1] - turning[toe])
    pull = float(load[: toe + 1].sum())
    if pull <= 0:
        raise OutOfRangeError("the anchor would have to push")
    shear = np.cumsum(load) - load / 2 - pull * (z > anchor_depth)
    moment = float(abs(np.cumsum(shear * dz)[:toe]).max())
    return FreeEarth(embedment=float(z[toe] - retained), anchor_force=pull, max_moment=moment)


def _net_load(
    behind: Problem, front: Problem, open_water: float, gradient: float, *at: float
) -> tuple[Array, Array, Array]:
    """The middles and the heights of thin slices, which also end at these depths, and the force on each."""
    retained, weight = behind.height - front.height, front.water_unit_weight
    not_negative(open_water=open_water, gradient=gradient)
    below(1, gradient=gradient)
    require((behind.side, front.side) == ("active", "passive"), "behind must be active, and front passive")
    require(retained > 0, "behind must be higher than front")
    require(not open_water or front.water_depth == 0, "open_water needs a water_depth of 0 in front")
    if gradient and any(soil.wet_unit_weight <= (1 + gradient) * weight for soil in front.soils):
        raise OutOfRangeError("the seepage lifts the ground in front")
    behind = replace(behind, water_unit_weight=(1 - gradient) * behind.water_unit_weight)
    front = replace(front, water_unit_weight=(1 + gradient) * weight)
    edges = np.union1d(np.linspace(0, behind.height, _SLICES), [retained, *at])
    z, dz = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    flood = weight * np.clip(z - retained + open_water, 0, open_water)
    return z, dz, (_pressure(behind, z) - (z > retained) * _pressure(front, z - retained) - flood) * dz


def _pressure(problem: Problem, depth: Array) -> Array:
    """Of the soil and its water. The crack is the stretch from the ground down in which the soil carries nothing."""
    earth = rankine(problem)
    crack = np.max(earth.depth, where=np.cumsum(earth.pressure) == 0, initial=0.0)
    flooded = problem.water_in_cracks & (depth < crack)
    water = np.where(flooded, problem.water_unit_weight * depth, pore_pressure(problem, depth))
    return np.asarray(np.interp(depth, earth.depth, earth.pressure) + water)
