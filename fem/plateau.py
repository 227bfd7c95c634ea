"""Decides from the curve of parameter against displacement whether a mechanism has formed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

# Doublings of the displacement, and the most that the parameter may gain in each of them. A curve
# that wanders or creeps, as it does with non-associated flow, has to show that for longer.
_FLAT = ((2, 0.002), (4, 0.006))
_SHORTEST = 4.0  # path length, in first steps


@dataclass(frozen=True)
class Plateau:
    level: float  # the mean over the last half of the path
    spread: float  # the range over the stretch that was judged


def find_plateau(lengths: Sequence[float], parameters: Sequence[float], unit: float) -> Plateau | None:
    """Gains are judged against the parameter, or against `unit` where that is greater."""
    s, p = np.array(lengths), np.array(parameters)
    for doublings, allowed in _FLAT:
        marks = s[-1] / 2.0 ** np.arange(doublings, -1, -1)
        if s[-1] < _SHORTEST or marks[0] < s[1]:
            continue
        measure = max(abs(p[-1]), unit)
        gains = np.diff(np.interp(marks, s, np.maximum.accumulate(p))) / measure
        settled = abs(p[-1] - np.interp(marks[-2], s, p)) <= allowed * measure
        # A soft but stable response also gains little, but twice as much in each doubling.
        elastic = gains[-1] > allowed / 10 and (gains[1:] > 1.5 * gains[:-1]).all() and gains[0] > 0
        if gains.max() <= allowed and settled and not elastic:
            level = np.interp(np.linspace(marks[-2], marks[-1], 33), s, p).mean()
            return Plateau(float(level), float(np.ptp(np.append(p[s >= marks[0]], level))))
    return None
