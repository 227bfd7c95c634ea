"""From solved phases to the numbers and cautions that the user reads."""

from dataclasses import replace

import numpy as np

from fem import fields
from fem.model import Model, State
from fem.phases import MIN_FACTOR
from wallfem.case import LinearElastic
from wallfem.layout import Layout
from wallfem.results import Curve, InterfaceResult, PhaseResult, PointResult, Reaction
from wallfem.sequence import Solved
from wallfem.staging import short
from wallfem.walls import readings as wall

_WIDE_SPREAD = 0.02


def read_phases(layout: Layout, model: Model, solved: dict[str, Solved], is_wall: bool) -> dict[str, PhaseResult]:
    results: dict[str, PhaseResult] = {}
    for name, plan in layout.plans.items():
        if name not in solved:
            results[name] = PhaseResult(type=plan.phase.type, status="skipped")
            continue
        result, parent = _read(layout, model, solved[name]), results.get(plan.parent or "")
        notes = [
            *_ending_notes(solved[name]),
            *_residual_notes(solved[name], layout.case.solver.tolerance),
            *_safety_notes(solved[name], parent),
        ]
        if is_wall:
            notes += wall.mechanism_notes(model, solved[name])
            if result.status == "converged" and not plan.phase.is_search:
                result = replace(result, thrust=wall.thrust(model, solved[name]))
        results[name] = replace(result, notes=notes)
    return results


def _read(layout: Layout, model: Model, solved: Solved) -> PhaseResult:
    outcome, stage, state = solved.outcome, solved.stage, solved.outcome.state
    found = {outcome.quantity: outcome.limit}
    return PhaseResult(
        type=solved.plan.phase.type,
        status=outcome.status,
        fraction=outcome.fraction,
        seconds=solved.seconds,
        iterations=outcome.iterations,
        factor_of_safety=found.get("factor_of_safety"),
        critical_kh=found.get("critical_kh"),
        load_factor=found.get("load_factor"),
        spread=outcome.spread,
        max_displacement=float(np.linalg.norm(state.displacement.reshape(-1, 2), axis=1).max()),
        points=_points(layout, model, state),
        reactions={
            short(key): Reaction(fx=fx, fy=fy, moment=moment)
            for key, (fx, fy, moment) in fields.reactions(model, stage, state).items()
        },
        interfaces={
            short(key): _resultants(fields.tractions(model, stage, state, key))
            for key in model.interfaces
            if key in state.points
        },
        curve=Curve(
            quantity=outcome.quantity, displacement=outcome.curve[:, 0].tolist(), value=outcome.curve[:, 1].tolist()
        ),
    )


def _points(layout: Layout, model: Model, state: State) -> dict[str, PointResult]:
    """Where regions meet, a point reads the structure: an elastic region first, then the stiffer one."""
    materials = {key: layout.material(key) for key in model.zones if key in state.points}
    regions = sorted(materials, key=lambda key: (not isinstance(materials[key], LinearElastic), -materials[key].E))
    results = {}
    for name, point in layout.case.points.items():
        readings = (
            fields.at_point(model.mesh, state, key, np.array(point), layout.section.tolerance) for key in regions
        )
        if reading := next(filter(None, readings), None):
            ux, uy, sxx, syy, szz, sxy = np.concatenate(reading).tolist()
            results[name] = PointResult(ux=ux, uy=uy, sxx=sxx, syy=syy, szz=szz, sxy=sxy, pore_pressure=0.0)
    return results


def _resultants(along: fields.Tractions) -> InterfaceResult:
    normal = along.pressure * along.length
    return InterfaceResult(
        normal_force=float(normal.sum()),
        shear_force=abs(float(along.shear @ along.length)),
        resultant_y=float(np.average(along.position[:, 1], weights=normal)) if normal.any() else None,
    )


def _ending_notes(solved: Solved) -> list[str]:
    outcome, kind = solved.outcome, solved.plan.phase.type
    reached = f"{outcome.quantity.replace('_', ' ')} {outcome.curve[-1, 1]:.4g}"
    if outcome.unbounded:
        cause = "no load acts" if outcome.quantity == "fraction" else f"the model still stands at {reached}"
        return [f"No mechanism was found: {cause}."]
    if outcome.status == "not-converged":
        advice = 'Try psi nearer to phi, a little cohesion, or flow = "davis" in a safety phase.'
        return [f"The solver gave up at {reached}. This shows neither collapse nor safety. {advice}"]
    if outcome.factor_at_most is not None:
        evidence = f"even with associated flow the factor of safety is {outcome.factor_at_most:.2f}"
        return [f"The solver lost the path at {reached}, but the full load cannot stand: {evidence}."]
    if outcome.status == "collapsed" and kind == "safety":
        return [f"The load is not carried even with {1 / MIN_FACTOR:g} times the strength."]
    if outcome.limit and outcome.spread and outcome.spread > _WIDE_SPREAD * outcome.limit:
        return [f"The result wanders over a range of {outcome.spread:.2g}, as it can when psi is well below phi."]
    if kind == "k0" and outcome.iterations and outcome.status == "converged":
        return ["The K0 stresses were out of balance or past the soil's strength, and were iterated to equilibrium."]
    return []


def _residual_notes(solved: Solved, tolerance: float) -> list[str]:
    outcome = solved.outcome
    if outcome.status != "converged" or solved.plan.phase.is_search or outcome.error <= tolerance:
        return []
    return [
        f"The iteration stalled at {outcome.error / tolerance:.1f} times the tolerance, so forces may be out by "
        "several per cent. To check, lower [solver] tolerance and raise max_iterations."
    ]


def _safety_notes(solved: Solved, parent: PhaseResult | None) -> list[str]:
    """Explain a factor that seems to contradict the phase before it."""
    phase, factor = solved.plan.phase, solved.outcome.limit
    if phase.type != "safety" or factor is None or parent is None:
        return []
    if parent.status == "converged" and factor < 1:
        return [f"'{solved.plan.parent}' was carried, but cannot stand once a slip surface forms. Treat it as failing."]
    if parent.status == "skipped" or (parent.status == "collapsed" and factor >= 1):
        return [f"This is the factor for the full load of '{solved.plan.parent}', which was itself not completed."]
    return []
