"""Whether two drawings of one model give the same answers.

In each phase the statuses must be the same, and the factors of safety within 2 % of the first drawing's. In each phase
that stands, every reading must be within 5 % of the largest of its kind in that phase of the first drawing, so that a
value near zero is not judged against itself. Where a whole kind is near zero, as a wall's moment is before digging,
a tenth of its largest in any phase that stands takes that place. Forces at collapse only show the mechanism, and are
not compared. The time at which consolidation ends must be within 5 % too.

The pieces of a structure count as one, with the greatest of their forces, and those of an interface with their sum.
The pieces of a phase count as the first that falls short, or else the last.
"""

from collections import defaultdict
from typing import NamedTuple

from campaigns.redrawings import whole

FACTORS, READINGS = 0.02, 0.05
LEAST_SHARE, ROUND_OFF = 0.1, 1e-6

# Each kind of reading: its table in a phase's results, its fields there, and how pieces are put together.
KINDS = {
    "plate moment": ("plates", ["max_moment"], max),
    "anchor force": ("anchors", ["max_axial"], max),
    "geogrid force": ("geogrids", ["max_axial"], max),
    "nail force": ("nails", ["max_axial"], max),
    "pile force": ("piles", ["max_axial", "tip_force"], max),
    "pile moment": ("piles", ["max_moment"], max),
    "interface force": ("interfaces", ["normal_force", "shear_force"], sum),
    "flow": ("heads", ["flow"], sum),
    "settlement": ("points", ["uy"], max),
}


class Gap(NamedTuple):
    kind: str  # "status", "factor", "time", or one of `KINDS`
    size: float  # as a share of what it is judged against; infinite where there is nothing to subtract
    words: str

    @property
    def is_fault(self):
        return not self.size <= (FACTORS if self.kind == "factor" else READINGS)


def gaps(first, second, ignored=()):
    """Between the phases of two drawings, in all but the `ignored` fields."""
    second = _whole_phases(second)
    for name, one in first.items():
        other = second[name]
        if one.status != other.status:
            yield Gap("status", float("inf"), f"{name}: {other.status} for {one.status}")
        elif one.factor_of_safety:
            yield _gap("factor", f"{name}: F", one.factor_of_safety, other.factor_of_safety, one.factor_of_safety)
        elif one.stands:
            if one.time and "time" not in ignored:
                yield _gap("time", f"{name}: the time", one.time, other.time, one.time)
            for kind in KINDS:
                scale = _scale(first, name, kind)
                expected, found = _readings(one, kind, ignored), _readings(other, kind, ignored)
                for key in expected | found:
                    yield _gap(kind, f"{name}: {key}", expected.get(key), found.get(key), scale)


def _gap(kind, label, expected, found, scale):
    if expected is None or found is None:
        return Gap(kind, float("inf"), f"{label} is in only one drawing")
    size = abs(found - expected) / scale
    return Gap(kind, size, f"{label} is {found:.4g} for {expected:.4g}, a gap of {size:.1%}")


def _whole_phases(phases):
    merged = {}
    for name, phase in phases.items():
        if merged.setdefault(whole(name), phase).status == "converged":
            merged[whole(name)] = phase
    return merged


def _readings(phase, kind, ignored=()):
    table, fields, together = KINDS[kind]
    pieces = defaultdict(list)
    for name, found in getattr(phase, table).items():
        for field in (field for field in fields if field not in ignored):
            pieces[f"{table}.{whole(name)}.{field}"].append(getattr(found, field))
    return {key: together(values) for key, values in pieces.items()}


def _scale(phases, name, kind):
    standing = {name: _readings(phase, kind).values() for name, phase in phases.items() if phase.stands}
    largest = {name: max(map(abs, values), default=0) for name, values in standing.items()}
    return max(largest[name], LEAST_SHARE * max(largest.values()), ROUND_OFF)
