"""Refines the mesh until the two bounds are close enough."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from math import inf

from fem.bounds.bracket import Bracket
from fem.bounds.fields import falling, standing
from fem.bounds.first_mesh import first_mesh, hubs
from fem.bounds.gap import finer, with_fans
from fem.bounds.parts.ground import Ground
from fem.bounds.parts.program import Discretised
from fem.bounds.parts.schemes import LOWER, UPPER, Scheme
from fem.bounds.proofs import Proof, prove
from fem.bounds.question import Question
from fem.parts.threads import thread_count

_CAP = 20.0  # times the greatest stress expected
_RAISE, _HIGHEST_CAP = 30.0, 2e4  # where that proves too low
_PRECISION = 0.05  # of the width: what stopping the iteration may cost each bound
_FIRST_WIDTH = 0.1  # about what the first mesh gives
_MOST_GROWTH, _LEAST_GROWTH = 2.0, 1.2  # of the mesh in one pass; the width falls in about that ratio
_SPARE = 1.15  # on the growth that should just do, since another pass costs more than all before it
_FRUITLESS = 3  # passes in a row that leave a bound missing


def brackets(question: Question, guess: float, width: float, most_elements: int) -> Iterator[Bracket]:
    """The best so far after each pass, until it has this relative width or the mesh would be too large."""
    if reason := question.not_covered():
        yield Bracket(not_covered=reason)
        return
    began, triangles = time.perf_counter(), first_mesh(question)
    centres = hubs(question, triangles)
    triangles, best, cap, fruitless = with_fans(triangles, centres), Bracket(), _CAP, 0
    while True:
        unit, found = question.unit(guess), _width(question, best)
        precision = _PRECISION * unit * max(width, min(found, _FIRST_WIDTH) / 3)
        lower, upper = _both(Ground(question, triangles), cap * question.stress, guess, unit, precision)
        best = _better(question, best, lower, upper)
        found, count = _width(question, best), len(triangles.corners)
        yield (
            best := replace(
                best, elements=(*best.elements, count), reached=found <= width, seconds=time.perf_counter() - began
            )
        )

        guess = (best.lower.value + best.upper.value) / 2 if best.lower and best.upper else guess
        growth = min(max(_SPARE * found / width, _LEAST_GROWTH), _MOST_GROWTH, most_elements / count)
        fruitless = 0 if found < inf else fruitless + 1
        if best.reached or growth < _LEAST_GROWTH or fruitless == _FRUITLESS:
            return
        if cap < _HIGHEST_CAP and max(lower.held_by_caps, upper.held_by_caps) > 3 * precision:
            cap *= _RAISE
        triangles = finer(triangles, centres, lower, upper, growth)


def _both(ground: Ground, cap: float, guess: float, unit: float, precision: float) -> tuple[Proof, Proof]:
    def proof(scheme: Scheme) -> Proof:
        return prove(Discretised(ground, scheme, cap), ground.question.parameter(guess), unit, precision)

    if thread_count() < 2:
        return proof(LOWER), proof(UPPER)
    with ThreadPoolExecutor(1) as pool:
        upper = pool.submit(proof, UPPER)
        return proof(LOWER), upper.result()


def _better(question: Question, best: Bracket, lower: Proof, upper: Proof) -> Bracket:
    stands, falls = (question.value(proof.iterate.parameter) for proof in (lower, upper))
    if lower.holds and (not best.lower or stands > best.lower.value):
        best = replace(best, lower=standing(lower, stands))
    if upper.holds and (not best.upper or falls < best.upper.value):
        best = replace(best, upper=falling(upper, falls))
    return best


def _width(question: Question, best: Bracket) -> float:
    if not (best.lower and best.upper):
        return inf
    return (best.upper.value - best.lower.value) / max(abs(best.upper.value + best.lower.value) / 2, question.least)
