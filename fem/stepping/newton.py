"""The equilibrium iteration of every phase: modified Newton, accelerated by Anderson's mixing."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple, Protocol

from wallfem.fem.stepping.anderson import Anderson
from wallfem.meshing.mesh import Floats

CYCLE = 24  # iterations on one matrix; a new one costs about ten, and most steps end on the first
_PROGRESS = 0.7  # a cycle that leaves more than this share of the error is the last


class System(Protocol):
    def correction(self, x: Floats) -> tuple[Floats, Floats, float]:
        """The residual r at x, the correction M^-1 r, and the error. It may first move x back within its limits."""

    def refresh(self, x: Floats) -> None:
        """Form the iteration matrix M anew, at x."""


class Iterate(NamedTuple):
    x: Floats
    error: float  # infinite if the iteration found nothing
    iterations: int


def equilibrate(
    system: System,
    x: Floats,
    tolerance: float,
    max_iterations: int,
    enough: float = 0.0,
    travels: Callable[[Floats, Floats], bool] = lambda start, end: False,
    corrected: bool = False,
) -> Iterate:
    """The best iterate. An error that is over the tolerance but small `enough` is not worth a new matrix.

    Otherwise there is one for as long as each cycle brings the error down, or `travels` far: on the way to a distant
    equilibrium the error need not fall. The first guess is taken only if it is `corrected` already, or its error would
    pass from step to step.
    """
    found = Iterate(x, inf, 0)
    while found.iterations < max_iterations:
        if found.iterations:
            system.refresh(x)
            tolerance = max(tolerance, enough)
        best, last = _cycle(system, x, tolerance, min(CYCLE, max_iterations - found.iterations), corrected)
        travelled, progress = last.error < 1 and travels(x, last.x), best.error < _PROGRESS * found.error
        x, error, _ = best if travelled or best.error < found.error else found
        found = Iterate(x, error, found.iterations + last.iterations)
        if best.error <= max(tolerance, enough) or not (progress or travelled):
            break
        x = last.x if travelled or last.error < 3 * best.error else best.x
    return found


def _cycle(system: System, x: Floats, tolerance: float, length: int, corrected: bool) -> tuple[Iterate, Iterate]:
    """The best iterate and the last."""
    r, d, error = system.correction(x)
    if corrected and error <= tolerance:
        return Iterate(x, error, 0), Iterate(x, error, 0)
    mixing, best = Anderson(len(x), CYCLE // 2), Iterate(x, inf, 0)
    for count in range(1, length + 1):
        r, d, error = system.correction(x := mixing.mix(x, d, r))
        best = Iterate(x, error, count) if error < best.error else best
        if not tolerance < error < inf:
            break
    return best, Iterate(x, error, count)
