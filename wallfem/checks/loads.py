"""The loads of a phase, as straight strips with tractions along the axes."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from analytical.slopes import StripLoad
from meshing.mesh import Floats
from wallfem.case import Plan, short
from wallfem.model.preprocess import Setup


def strips_of(setup: Setup, plan: Plan, key: str) -> Iterator[StripLoad]:
    """The stretches of one load that have active soil beside them. A force at a point is a level strip of its width."""
    section, load = setup.section, setup.case.loads[short(key)]
    if load.point:
        w, (fx, fy, moment) = load.bearing_width, (value or 0.0 for value in (load.fx, load.fy, load.moment))
        traction = np.array([[fx, fx], [fy - 6 * moment / w, fy + 6 * moment / w]]) / w
        yield strip(np.add(load.point, [-w / 2, 0]), np.add(load.point, [w / 2, 0]), traction, inertia=load.inertia)
        return
    points, body = section.vertices[section.lines[key]], section.body(plan.regions)
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    for (start, end), distances in zip(pairwise(points), pairwise(along), strict=True):
        left, middle = left_of(start, end), (start + end) / 2
        sides = [side for side in (left, -left) if shapely.contains_xy(body, *(middle + side * section.tolerance / 2))]
        if sides:
            inward = min(sides, key=lambda side: side[1])  # inside the soil, a pressure bears on the lower side
            pressure, qx, qy = (np.interp(distances, along[[0, -1]], q) for q in (load.pressure, load.qx, load.qy))
            traction = np.outer(inward, pressure) + [qx, qy]
            yield strip(start + section.origin, end + section.origin, traction, inertia=load.inertia)


def left_of(start: Floats, end: Floats) -> Floats:
    """The unit normal."""
    return np.asarray((end - start)[::-1] * [-1, 1] / np.linalg.norm(end - start))


def strip(start: Floats, end: Floats, traction: Floats, *, inertia: bool = False) -> StripLoad:
    """`traction` has a row for x and one for y, each with the values at the two ends."""
    first, last, qx, qy = ((float(a), float(b)) for a, b in (start, end, *traction))
    return StripLoad(start=first, end=last, qx=qx, qy=qy, inertia=inertia)
