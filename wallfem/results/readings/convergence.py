"""The mesh error that an adaptive run has left."""

from dataclasses import replace

from wallfem.results.summary import Convergence, PhaseResult
from wallfem.solve.adaptivity import Passes, tolerance_factor

_FASTEST, _SLOWEST = 0.6, 0.75  # the share of the error that a pass may be taken to leave


def with_convergence(name: str, phase: PhaseResult, passes: Passes, tolerance: float) -> PhaseResult:
    """The error also counts the spread of the plateau, and what the iteration may have left."""
    left = max(2 * tolerance * tolerance_factor(len(passes.values) - 1), passes.reached[name].outcome.error)

    def convergence(item: str | None, noise: float) -> Convergence | None:
        values = [found[name, item] for found in passes.values if (name, item) in found]
        if len(values) < 2 or (name, item) not in passes.values[-1]:
            return None
        return Convergence(values=values, error=remaining_error(values) + noise + left * abs(values[-1]))

    forces = {item: replace(found, convergence=convergence(item, 0.0)) for item, found in phase.reactions.items()}
    return replace(phase, convergence=convergence(None, phase.spread or 0.0), reactions=forces)


def remaining_error(values: list[float]) -> float:
    """The sum of the changes still to come, if each is a fixed share of the one before.

    Halving the elements along a slip surface should halve the error, but not all of it lies there.
    The last change may be small by chance, so the one before also has a say.
    """
    last = abs(values[-1] - values[-2])
    before = abs(values[-2] - values[-3]) if len(values) > 2 else 0.0
    share = min(max(last / before, _FASTEST), _SLOWEST) if before else _FASTEST
    return max(last, before / 2) * share / (1 - share)
