"""A block that turns on a logarithmic spiral: an upper bound that shares nothing with the mesh (Chen 1975).

The spiral has the greatest friction angle of the model's soils. In any other it dilates more than it must, which is
admissible. The ground falls toward the left, and is dry.
"""

from itertools import pairwise
from math import radians, tan

import numpy as np
import shapely
from scipy.optimize import minimize

import wallfem
from wallfem.case import Soil, of_kind
from wallfem.model.preprocess import preprocess

_TRIALS = 300
_NEVER = -10.0  # the surplus of a spiral that is not admissible


class Spirals:
    def __init__(self, keys, phase):
        self._setup = setup = preprocess(wallfem.Case(**keys))
        self._plan, section = setup.plans[phase], setup.section
        self._shapes = np.array([section.regions[key] for key in self._plan.regions])
        self._materials = [setup.material(key) for key in self._plan.regions]
        self._ground = section.body(self._plan.regions)
        self._friction = max(tan(radians(one.phi)) for one in self._materials if isinstance(one, Soil))

    def least_factor(self, start):
        """Of the spiral that comes nearest to falling at the factor `start`; None if it never falls."""
        trials = np.random.default_rng(0).uniform([0, 0, 0.2], [1, 1, 2.8], (_TRIALS, 3))
        first = max(trials, key=lambda shape: self.surplus(shape, start))
        shape = minimize(lambda shape: -self.surplus(shape, start), first, method="Nelder-Mead").x
        return next(
            (factor for factor in start * 1.002 ** np.arange(-50, 600) if self.surplus(shape, factor) > 0), None
        )

    def surplus(self, shape, factor):
        """Work less dissipation, over the block's weight times its length. `shape` has its two ends and its angle."""
        (width, height), angle = self._setup.section.size, shape[2]
        if not (0 < shape[0] < shape[1] - 0.01 < 0.99 and 0.05 < angle < 3):
            return _NEVER
        left, right = (complex(x, self._surface(x)) for x in width * shape[:2])
        turns = np.exp((self._friction / factor - 1j) * np.linspace(0, angle, 200))
        centre = (left - right * turns[-1]) / (1 - turns[-1])
        arc = centre + (right - centre) * turns
        points = np.column_stack([arc.real, arc.imag])
        block = shapely.Polygon([*points, (left.real, height + 1), (right.real, height + 1)])
        if not block.is_valid or (points < 0).any() or points[:, 0].max() > width:
            return _NEVER
        parts = shapely.intersection(self._shapes, block)
        weights = [one.unit_weight * part.area for one, part in zip(self._materials, parts, strict=True)]
        if sum(part.area for part in parts) < 1e-3 * abs(right - left) ** 2:
            return _NEVER
        plan, loads = self._plan, list(self._loads(left.real, right.real))
        inertia = complex(plan.sign * plan.kh, plan.kv - 1)
        loads += [(complex(*part.centroid.coords[0]), w * inertia) for part, w in zip(parts, weights, strict=True) if w]
        work = -sum((np.conj(place - centre) * force).imag for place, force in loads)
        return max((work - self._dissipation(points, centre)) / (sum(weights) * abs(right - left) + 1e-9), _NEVER)

    def _surface(self, x):
        return shapely.intersection(self._ground, shapely.LineString([(x, -1), (x, 1e4)])).bounds[3]

    def _dissipation(self, points, centre):
        """c cot phi times the rate of opening, which the factor does not change."""
        total, arc = 0.0, shapely.LineString(points)
        for soil, cut in zip(self._materials, shapely.intersection(self._shapes, arc), strict=True):
            if cut.length and not isinstance(soil, Soil):
                return np.inf
            for piece in shapely.get_parts(cut) if cut.length else ():
                first, last = (abs(complex(*piece.coords[end]) - centre) ** 2 for end in (0, -1))
                total += soil.c / tan(radians(soil.phi)) * abs(last - first) / 2
        return total

    def _loads(self, left, right):
        """Places and forces of the even surcharges between two x."""
        for key in of_kind("loads", self._plan.active):
            load, line = self._setup.item(key), self._setup.section.vertices[self._setup.section.lines[key]]
            for ends in pairwise(line):
                if (part := shapely.clip_by_rect(shapely.LineString(ends), left, -1, right, 1e4)).length:
                    along = np.diff(sorted(part.coords), axis=0)[0] @ [1, 1j]
                    force = -1j * load.pressure[0] * along + 1j * load.qy[0] * part.length
                    force -= force.imag * load.inertia * complex(self._plan.sign * self._plan.kh, self._plan.kv)
                    yield complex(*part.centroid.coords[0]), force
