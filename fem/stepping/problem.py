"""Equilibrium as a function of one parameter: a stage fraction, a strength factor, kh or a load factor."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wallfem.fem.algebra.assembly import Assembly
from wallfem.fem.algebra.vectors import out_of_balance
from wallfem.materials import Reduction, StepConditions
from wallfem.meshing.mesh import Floats

STAGE_FLOOR = 0.3  # see `residual_weights`
_LEAST_ROUNDED = 2e-5  # of the stress; the closest aim is then ten times the noise of single precision


@dataclass(frozen=True)
class Loading:
    """At the parameter p the load is `load + p load_rate`, and held dofs move by `movement_rate` per unit of p."""

    load: Floats
    load_rate: Floats
    movement_rate: Floats
    reduction: Callable[[float], Reduction]
    days: float = 0.0  # that pass per unit of p
    rounded: bool = False  # see `may_round`

    @cached_property
    def moves(self) -> bool:
        return bool(self.movement_rate.any())


def may_round(change: float, tolerance: float) -> bool:
    """Whether single precision will do for the stresses, in a change of this share of the loads."""
    return min(change, 1.0) * tolerance > _LEAST_ROUNDED


def typical(stress: Floats) -> float:
    """The median over the nodes, which crowd where things happen. Deep, coarse ground has little say in it."""
    return float(max(np.partition(stress, len(stress) // 2)[len(stress) // 2], 0.1 * stress.mean()))


def residual_weights(length: Floats, stress: Floats, floor: float = STAGE_FLOOR, to_come: float = 0.0) -> Floats:
    """From `stress_levels`: what makes each residual relative to the stress at its node.

    A free surface would be judged against nothing, so a `floor` is added, as a share of the typical stress.
    """
    return 1 / (length * (stress + floor * max(typical(stress), to_come) + 1e-6))


class Problem:
    """The unknowns x are the free dofs' increment since the last commit, followed by the parameter."""

    def __init__(self, assembly: Assembly, loading: Loading, parameter: float) -> None:
        self.assembly = assembly
        self.apply(loading)
        self.parameter = self._latest = parameter  # the greatest so far: time does not pass again where p has fallen
        self._movement_force = np.zeros_like(loading.load)
        self._internal = np.zeros_like(loading.load)  # at the last trial, not yet gathered

    def apply(self, loading: Loading) -> None:
        self.loading = loading
        self._tried: Floats | None = None  # the x of the last trial, while it still holds
        self._load, self._load_rate = loading.load[self.assembly.free], loading.load_rate[self.assembly.free]

    def at_rest(self) -> Floats:
        """The x of the committed state."""
        return np.append(np.zeros(len(self.assembly.free)), self.parameter)

    def increment(self, x: Floats) -> Floats:
        """The displacement increment of all dofs."""
        if not self.loading.moves:
            return self.assembly.expand(x[:-1])
        increment = (x[-1] - self.parameter) * self.loading.movement_rate
        increment[self.assembly.free] = x[:-1]
        return np.asarray(increment.take(self.assembly.leader))

    def residual(self, x: Floats) -> Floats:
        """External less internal force at the free dofs. This makes x the parts' trial, so it must not change later."""
        if x is not self._tried:
            self._internal, self._tried = self.assembly.own_forces(self.increment(x), self._conditions(x[-1])), x
            self._on_free = self.assembly.restrict(self._internal)
        return np.asarray(out_of_balance(self._load, x[-1], self._load_rate, self._on_free))

    def _conditions(self, parameter: float) -> StepConditions:
        days = self.loading.days * max(parameter - self._latest, 0.0)
        return StepConditions(self.loading.reduction(parameter), days, self.loading.rounded)

    def driving_work(self, x: Floats) -> float:
        """That of the last trial's reactions, or of the first ones if greater, along the step's movement."""
        load, load_rate, rate = self.loading.load, self.loading.load_rate, self.loading.movement_rate
        first, last = load_rate @ rate, (load + load_rate - self.assembly.gather(self._internal)) @ rate
        return float(abs(x[-1] - self.parameter) * max(abs(first), abs(last)))

    def imbalance(self) -> Floats:
        """External less internal force at all dofs, in the committed state."""
        self._tried = None
        internal = self.assembly.internal_force(
            0 * self.loading.load, replace(self._conditions(self.parameter), rounded=False)
        )
        return self.loading.load + self.parameter * self.loading.load_rate - internal

    def rate(self, x: Floats, residual: Floats) -> Floats:
        """d residual / d parameter. It may leave another trial than x."""
        shifted = np.append(x[:-1], x[-1] + 1e-5)
        if self.loading.reduction(shifted[-1]) != self.loading.reduction(x[-1]):
            return (self.residual(shifted) - residual) / 1e-5
        return np.asarray(self._load_rate - self._movement_force[self.assembly.free])

    def multiply(self, du: Floats) -> Floats:
        """The iteration matrix times a displacement of the free dofs."""
        return self.assembly.multiply(self.increment(np.append(du, self.parameter)))[self.assembly.free]

    def tangent(self) -> Floats:
        """dx/dp at the committed state, by the present matrix."""
        rest = self.at_rest()
        return np.append(self.assembly.solve(self.rate(rest, self.residual(rest))), 1.0)

    def stress_to_come(self) -> float:
        """The typical stress of an elastic response to the load. A movement's would far exceed any strength."""
        du = np.zeros_like(self.loading.load)
        du[self.assembly.free] = self.assembly.solve(self._load_rate)
        return typical(self.assembly.stress_levels(du)[1])

    def linear_reach(self, largest: float, least: float, most: float) -> float:
        """A step, up to `largest`, whose elastic prediction carries between these shares of its load.

        Soil that yields carries less. Fresh fill and soft clay stiffen, and carry many times more.
        """
        rest, tangent, step = self.at_rest(), self.tangent(), largest
        du, work = tangent[:-1], abs(tangent[:-1] @ self._load_rate) + 1e-300
        while step > 1e-9 and not least <= 1 - du @ self.residual(rest + step * tangent) / (step * work) <= most:
            step /= 2
        return step

    def slack(self, movement: Floats) -> float:
        """A level curve proves nothing within this movement: a soft part or a closing gap may yet take the load."""
        self.residual(self.at_rest())
        stress = float(self.assembly.stress_levels()[1].mean())
        return max(part.slack(stress, movement) for part in self.assembly.parts.values())

    def soften(self, x: Floats | None) -> bool:
        """See `Part.soften`."""
        increment, stress = (None, 0.0) if x is None else (self.increment(x), typical(self.assembly.stress_levels()[1]))
        self._tried, ground = None, np.zeros_like(self._internal)
        return any([part.soften(increment, stress, ground) for part in self.assembly.parts.values()])  # noqa: C419

    def factorise(self, x: Floats, elastic_share: float) -> None:
        self.residual(x)
        self.assembly.factorise(elastic_share)
        if self.loading.moves:
            self._movement_force = self.assembly.multiply(self.loading.movement_rate)

    def stiffening(self, x: Floats) -> float:
        """By how many times the elastic stiffness of any point has grown."""
        self.residual(x)
        return max(part.stiffening() for part in self.assembly.parts.values())

    def commit(self, x: Floats) -> None:
        self.residual(x)
        self.assembly.commit()
        self.parameter, self._latest, self._tried = float(x[-1]), max(self._latest, float(x[-1])), None

    def checkpoint(self) -> tuple[float, float, dict[str, Floats]]:
        return self.parameter, self._latest, self.assembly.states()

    def restore(self, checkpoint: tuple[float, float, dict[str, Floats]]) -> None:
        (self.parameter, self._latest, states), self._tried = checkpoint, None
        self.assembly.restore(states)
