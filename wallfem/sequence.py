"""Solves the phases in order, each from the right state."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from fem.equilibrium import Settings
from fem.model import Model, Stage, State
from fem.phases import Outcome, Solver
from wallfem.layout import Layout
from wallfem.modelling import stage_of
from wallfem.staging import Plan, of_kind

Report = Callable[[str, str, float], None]  # phase, quantity, value


@dataclass(frozen=True)
class Solved:
    plan: Plan
    outcome: Outcome
    seconds: float

    @property
    def stage(self) -> Stage:
        return stage_of(self.plan)

    @property
    def has_mechanism(self) -> bool:
        """Whether the last step was one of collapse."""
        outcome = self.outcome
        return outcome.limit is not None or (outcome.status == "collapsed" and outcome.factor_at_most is None)


def solve_phases(layout: Layout, model: Model, report: Report) -> dict[str, Solved]:
    """A phase after one that fell short is skipped, and absent here. A safety phase still answers."""
    settings = Settings(**layout.case.solver.model_dump())
    solved: dict[str, Solved] = {}
    sound: dict[str | None, State] = {None: State.unloaded(model)}  # the last state that a phase's line completed
    short: set[str | None] = set()
    for name, plan in layout.plans.items():
        start = sound[name] = sound[plan.parent]
        if plan.parent in short and plan.phase.type != "safety":
            short.add(name)
            continue
        began = time.perf_counter()
        # BLAS threads only cost time on vectors this short, and would make the sums depend on their count.
        # A diverging iterate may overflow; it is then rejected by its error.
        with threadpool_limits(1, "blas"), np.errstate(over="ignore", invalid="ignore"):
            solver = Solver(model, settings, partial(report, name))
            outcome = _solve(solver, plan, start, plan.parent in short)
        solved[name] = Solved(plan, outcome, time.perf_counter() - began)
        if outcome.status == "converged":
            sound[name] = outcome.state
        else:
            short.add(name)
    return solved


def _solve(solver: Solver, plan: Plan, start: State, failed: bool) -> Outcome:
    phase, stage = plan.phase, stage_of(plan)
    if phase.reset_displacements:
        start = start.with_new_datum()
    match phase.type:
        case "k0":
            return solver.k0(stage)
        case "safety":
            return solver.safety(stage, start, phase.flow, plan.full_strength, failed)
        case "critical-kh":
            return solver.critical_kh(stage, start, plan.sign)
        case "limit-load":
            return solver.limit_load(stage, start, of_kind("loads", plan.activated))
        case "gravity" | "staged":
            return solver.staged(stage, start)
