"""The general case that a wall case stands for."""

from itertools import accumulate, pairwise
from math import radians, tan
from typing import Any

import shapely

from wallfem.case import Backfill, Case, Domain, Interface, Load, Phase, Region, Subsoil, Wall
from wallfem.errors import CaseError, suggest
from wallfem.walls.outline import Outline, Point, outline_of

# The default domain, in multiples of the wall's height or width, whichever is greater.
FRONT, BACK, DEPTH = 4.0, 6.0, 2.0
SLOPE_LENGTH = 3.0

Regions = dict[str, Region]


def generate(case: Case) -> Case:
    """Regions, interfaces, points and phases for the wall. The user's own follow the generated ones."""
    wall, backfill, subsoil = case.wall, case.backfill, case.subsoil
    if wall is None or backfill is None or subsoil is None:
        return case
    outline = outline_of(wall)
    left, right, depth = _extent(outline, case.domain, backfill, subsoil)
    surface = _surface(outline, backfill, right)

    lifts = _lifts(outline, backfill, surface)
    if outline.front:
        front = [(left, 0.0), *outline.front[::-1], (left, wall.embedment)]
        # It goes in once the backfill is as high, so that it never pushes the wall backward.
        levels = _lift_levels(outline, backfill.lifts)[1:]
        lift = min(index for index, level in enumerate(levels) if level >= wall.embedment)
        lifts[lift]["front"] = Region(material=subsoil.strata[0].material, polygon=front)
    body, below = shapely.Polygon(outline.polygon), shapely.box(left, -depth, right, 0.0)
    placed = [_regions("wall", wall.material, body.difference(below)), *lifts]
    # A key is in the ground from the start, since its open trench might not stand.
    existing = _layers(outline, subsoil, left, right, depth) | _regions("key", wall.material, body.intersection(below))
    loads = {}
    if backfill.surcharge:
        loads["surcharge"] = Load(line=surface, qy=(-backfill.surcharge,) * 2, inertia=backfill.surcharge_inertia)

    regions = existing | {name: region for step in placed for name, region in step.items()}
    interfaces = _merged("interfaces", _interfaces(wall, outline), case.interfaces)
    points = {"wall-top": outline.top, "wall-toe": outline.base[0], "wall-heel": outline.base[-1]}
    return Case(
        title=case.title,
        mesh=case.mesh,
        solver=case.solver,
        materials=case.materials,
        supports=case.supports,
        displacements=case.displacements,
        regions=regions,
        loads=_merged("loads", loads, case.loads),
        interfaces=interfaces,
        points=_merged("points", points, case.points),
        phases=[
            *_construction([list(step) for step in placed], list(loads)),
            *_checks(case, [*regions, *interfaces]),
            *case.phases,
        ],
    )


def slope_length(outline: Outline, backfill: Backfill) -> float:
    """The horizontal run of the backfill's slope, beyond which the ground is level."""
    if backfill.slope_length is not None:
        return backfill.slope_length
    full = SLOPE_LENGTH * outline.height
    return full if backfill.slope >= 0 else min(full, outline.height / 2 / tan(radians(-backfill.slope)))


def _extent(outline: Outline, domain: Domain, backfill: Backfill, subsoil: Subsoil) -> tuple[float, float, float]:
    """The x of the left and the right side, and the depth of the base."""
    run = slope_length(outline, backfill) if backfill.slope else 0.0
    rise = max(run * tan(radians(backfill.slope)), 0.0)
    scale = max(outline.height + rise, outline.width)
    back = domain.back or max(BACK * scale, run + BACK * scale / 2)
    if outline.width + back <= max(outline.back[-1][0] + run, *(x for x, _ in outline.back)):
        raise CaseError(("domain.back", "must reach past the wall and the backfill's slope"))

    layered = sum(layer.thickness or 0.0 for layer in subsoil.strata)
    if subsoil.strata[-1].thickness is None:
        depth = domain.depth or max(DEPTH * scale, layered + scale)
        if depth <= layered:
            raise CaseError(("domain.depth", f"must reach into the last layer, which starts {layered:g} m down"))
    elif domain.depth is None:
        depth = layered
    else:
        raise CaseError(("domain.depth", "the last layer has a thickness, which already sets the depth"))
    if -depth >= min(y for _, y in outline.base):
        raise CaseError(("subsoil", "must reach below the wall's lowest point"))
    return -(domain.front or FRONT * scale), outline.width + back, depth


def _surface(outline: Outline, backfill: Backfill, right: float) -> list[Point]:
    x, y = outline.back[-1]
    if not backfill.slope:
        return [(x, y), (right, y)]
    run = slope_length(outline, backfill)
    level = y + run * tan(radians(backfill.slope))
    surface = [(x, y), (x + run, level), (right, level)]
    if level <= 0 or shapely.LineString(surface).crosses(shapely.Polygon(outline.polygon)):
        raise CaseError(("backfill.slope", "the surface falls into the wall or below its base"))
    return surface


def _regions(name: str, material: str, shape: shapely.Geometry) -> Regions:
    """One region, or several if the wall cuts the shape apart."""
    parts = [part for part in shapely.get_parts(shape) if part.area > 0]
    names = [name] if len(parts) == 1 else [f"{name}-part-{number + 1}" for number in range(len(parts))]
    return {
        n: Region(material=material, polygon=part.exterior.coords[:-1]) for n, part in zip(names, parts, strict=True)
    }


def _layers(outline: Outline, subsoil: Subsoil, left: float, right: float, depth: float) -> Regions:
    levels = [0.0, *accumulate(-(layer.thickness or 0.0) for layer in subsoil.strata[:-1]), -depth]
    regions: Regions = {}
    for number, (layer, (top, bottom)) in enumerate(zip(subsoil.strata, pairwise(levels), strict=True), start=1):
        shape = shapely.box(left, bottom, right, top).difference(shapely.Polygon(outline.polygon))
        regions |= _regions(f"subsoil-{number}" if subsoil.layers else "subsoil", layer.material, shape)
    return regions


def _lift_levels(outline: Outline, count: int) -> list[float]:
    """Even steps from 0 to the crest, each moved onto a corner of the back nearby so as to leave no sliver."""
    step = outline.height / count
    levels = [step * index for index in range(count + 1)]
    corners = [min((y for _, y in outline.back), key=lambda y: abs(y - level)) for level in levels]
    return [y if abs(y - level) < step / 4 else level for y, level in zip(corners, levels, strict=True)]


def _lifts(outline: Outline, backfill: Backfill, surface: list[Point]) -> list[Regions]:
    right, ground = surface[-1]
    fill = shapely.Polygon([*outline.back, *surface[1:], (right, 0.0)])
    left, _, _, top = fill.bounds
    levels = _lift_levels(outline, backfill.lifts)[:-1]
    # Falling ground must not leave a film of one lift on top of another.
    levels = [ground if level and abs(level - ground) < top / backfill.lifts / 4 else level for level in levels]
    return [
        _regions(f"backfill-{number}", backfill.material, fill.intersection(shapely.box(left, low, right, high)))
        for number, (low, high) in enumerate(pairwise([*levels, top]), start=1)
    ]


def _interfaces(wall: Wall, outline: Outline) -> dict[str, Interface]:
    faces = {
        name: Interface(line=line, delta=wall.delta, adhesion=wall.adhesion)
        for name, line in (("back", outline.back), ("front", outline.front))
        if line
    }
    return faces | {"base": Interface(line=outline.base, delta=wall.base_delta, adhesion=wall.base_adhesion)}


def _construction(steps: list[list[str]], loads: list[str]) -> list[Phase]:
    """The wall goes in on level ground, then the lifts. `static` is the last lift, or the surcharge."""
    initial = Phase(name="initial", type="k0", deactivate=[name for step in steps for name in step])
    steps = [*steps, loads] if loads else steps
    names = ["wall", *(f"lift-{number}" for number in range(1, len(steps) - 1)), "static"]
    return [initial, *(Phase(name=name, activate=step) for name, step in zip(names, steps, strict=True))]


def _checks(case: Case, known: list[str]) -> list[Phase]:
    kept = []
    for name in case.safety.full_strength:
        members = [member for member in known if member == name or member.startswith(f"{name}-")]
        if not members:
            raise CaseError(("safety.full_strength", f"nothing is called '{name}'; {suggest(name, known)}"))
        kept += members
    safety: dict[str, Any] = {"flow": case.safety.flow, "full_strength": kept}
    phases = [Phase(name="static-safety", type="safety", **safety)]
    if case.seismic:
        phases.append(Phase(name="seismic", kh=case.seismic.kh, kv=case.seismic.kv, direction="left"))
        phases.append(Phase(name="seismic-safety", type="safety", **safety))
    return phases


def _merged(table: str, generated: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    if taken := sorted(generated.keys() & given.keys()):
        raise CaseError(*((f"{table}.{name}", "[wall] generates one of this name; choose another") for name in taken))
    return generated | given
