"""Whether any structure carries more than it can, judged from the case and the reported forces alone."""

from math import dist

from wallfem.case import STRUCTURES, Nail
from wallfem.model.preprocess import preprocess

MARGIN = 1.005  # equilibrium is met only to a tolerance


def exceeded_limits(case, phases):
    """A line for each limit that a structure exceeds in a phase."""
    case = preprocess(case).case
    for plan in case.phases:
        phase = phases[plan.name]
        for kind in STRUCTURES:
            for name, found in getattr(phase, kind).items():
                factor = 1 if name in plan.full_strength else _reduction(phase)
                for what, value, limit in _demands(getattr(case, kind)[name], found, factor):
                    if not value <= MARGIN * limit:
                        yield f"{plan.name}: {kind}.{name} exceeds its {what}, with {value:.4g} for {limit:.4g}"


def _reduction(phase):
    """What divides the ground's resistances in the state that was read, which is the last on the curve."""
    searched = phase.curve and phase.curve.quantity == "factor_of_safety"
    return phase.curve.value[-1] if searched else 1


def _demands(given, found, factor):
    """Each limit that the structure has, with what it carries and what it may."""
    if getattr(given, "Mp", None):
        yield "Mp", found.max_moment, given.Mp
    if getattr(given, "capacity", None):
        yield "capacity", found.max_axial, given.capacity
    if getattr(given, "bond_length", None):
        yield "pull-out resistance", abs(found.force), given.bond_length * given.skin_friction / factor
    length = sum(map(dist, given.line, given.line[1:]))
    if isinstance(given, Nail):
        yield "pull-out resistance", found.max_axial, length * sum(given.skin_friction) / 2 / factor
    if hasattr(given, "tip_resistance"):
        pull_out = length * (sum(given.skin_friction) / 2 / factor + given.weight)
        yield "tip_resistance", found.tip_force, given.tip_resistance / factor
        yield "pull-out resistance", max(found.diagram.axial), pull_out
