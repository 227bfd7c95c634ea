"""A case set up for meshing: checked as a whole, with its phases planned and its geometry joined."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import shapely

import meshing
from meshing import GeometryError, Mesh, Section, Sizing, build_section, flaws
from wallfem.case import Case, CaseError, Fault, Material, Plan, Point, Soil, short
from wallfem.case.errors import gathering
from wallfem.case.references import material_faults
from wallfem.case.staging import plan_phases
from wallfem.case.units import unit_notes
from wallfem.generators.earth_pressure import generate_test
from wallfem.generators.excavation import generate_excavation
from wallfem.generators.wall.earthquake import seismic_design
from wallfem.generators.wall.geometry import generate_wall
from wallfem.model.sizing import sizing_of

MAX_UNKNOWNS = 1_000_000
_SURELY_PAST = 1.2  # allows for the error in the estimate of a graded mesh
_ORDER = {"T6": 2, "T15": 4}


@dataclass(frozen=True)
class Setup:
    case: Case  # a general one; for a wall, the one generated from it
    plans: dict[str, Plan]
    section: Section
    sizing: Sizing
    notes: tuple[str, ...] = ()  # on likely slips in units and in drawing

    @property
    def order(self) -> int:
        return _ORDER[self.case.mesh.element]

    @property
    def interfaces(self) -> list[str]:
        return [f"interfaces.{name}" for name in self.case.interfaces]

    @property
    def members(self) -> list[str]:
        """The structures that have a line in the mesh: all but the free lengths of anchors."""
        return list(_member_lines(self.case))

    @property
    def sheets(self) -> list[str]:
        return [key for key in self.members if key.startswith(("plates.", "geogrids."))]

    @property
    def materials_in_use(self) -> list[str]:
        """The names of those that any region has in any phase."""
        regions = (region for plan in self.plans.values() for region in self.during(plan).case.regions.values())
        return list(dict.fromkeys(region.material for region in regions))

    def during(self, plan: Plan) -> "Setup":
        """With the materials that the regions have in that phase. Call it on the first phase's setup."""
        if not plan.materials:
            return self
        regions = {
            name: self.case.regions[name].model_copy(update={"material": new}) for name, new in plan.materials.items()
        }
        return replace(self, case=self.case.model_copy(update={"regions": self.case.regions | regions}))

    def item(self, key: str) -> Any:
        """The table with this full key."""
        return getattr(self.case, key.partition(".")[0])[short(key)]

    def material_name(self, region: str) -> str:
        """Of the region with this key."""
        return self.case.regions[short(region)].material

    def material(self, region: str) -> Material:
        return self.case.materials[self.material_name(region)]

    def is_non_associated(self, plan: Plan) -> bool:
        """Whether any of the phase's soil has psi below phi."""
        return any(isinstance(soil := self.material(key), Soil) and soil.psi < soil.phi for key in plan.regions)

    def mesh(self) -> Mesh:
        with _geometry_faults():
            mesh = meshing.generate(self.section, self.sizing, self.order, self.interfaces, self.sheets)
        if mesh.nodes.size > MAX_UNKNOWNS:
            raise CaseError(("mesh", f"has {mesh.nodes.size:,} unknowns, past the limit of {MAX_UNKNOWNS:,}"))
        return mesh


@contextmanager
def _geometry_faults() -> Iterator[None]:
    try:
        yield
    except GeometryError as error:
        raise CaseError(*error.faults) from None


def preprocess(given: Case) -> Setup:
    """Raises `CaseError` for every fault that shows without a mesh."""
    faults = list(material_faults(given.model_dump(exclude_unset=True)))
    if not faults or given.regions:  # a model cannot be generated without its materials
        case = generate_test(generate_excavation(generate_wall(given)))
        with gathering(faults):
            plans = plan_phases(case, seismic_design(given).water_factor)
        with gathering(faults):
            section = _section(case)
            faults += _point_faults(case, section)
    if faults:
        raise CaseError(*faults)
    notes = *unit_notes(given, *section.size), *flaws(section)
    setup = Setup(case, plans, section, sizing_of(case, section, plans, list(_member_lines(case))), notes)
    if faults := [*_size_faults(setup), *_permeability_faults(setup)]:
        raise CaseError(*faults)
    return setup


def _section(case: Case) -> Section:
    polygons = {f"regions.{name}": region.polygon for name, region in case.regions.items()}
    kinds = "loads", "displacements", "interfaces", "heads", "drains"
    lines = {f"{kind}.{name}": item.line for kind in kinds for name, item in getattr(case, kind).items() if item.line}
    points = {f"loads.{name}.point": load.point for name, load in case.loads.items() if load.point}
    members = _member_lines(case)
    aloft = [key for key in members if key.startswith(("plates.", "piles."))]
    with _geometry_faults():
        return build_section(polygons, lines | members, _anchor_ends(case) | points, aloft)


def _member_lines(case: Case) -> dict[str, list[Point]]:
    kinds = "plates", "piles", "geogrids", "nails"
    lines = {f"{kind}.{name}": item.line for kind in kinds for name, item in getattr(case, kind).items()}
    bonded = {name: anchor for name, anchor in case.anchors.items() if anchor.bond_length}
    return lines | {f"anchors.{name}": [anchor.free_line[1], anchor.line[1]] for name, anchor in bonded.items()}


def _anchor_ends(case: Case) -> dict[str, Point]:
    """Those that are neither fixed nor bonded."""
    return {
        f"anchors.{name}.line[{number}]": point
        for name, anchor in case.anchors.items()
        for number, point in enumerate(anchor.line[: 1 if anchor.fixed_end or anchor.bond_length else 2], start=1)
    }


def _point_faults(case: Case, section: Section) -> Iterator[Fault]:
    members = (shapely.LineString(section.vertices[section.lines[key]]) for key in _member_lines(case))
    body = shapely.GeometryCollection([section.body(section.regions), *members])
    for name, point in case.points.items():
        if body.distance(shapely.Point(point - section.origin)) > section.tolerance:
            yield f"points.{name}", f"({point[0]:g}, {point[1]:g}) lies outside every region"


def _permeability_faults(setup: Setup) -> Iterator[Fault]:
    faults: dict[str, str] = {}
    for name, plan in setup.plans.items():
        used = {setup.during(plan).material_name(key) for key in plan.regions}
        porous = {key: given for key in sorted(used) if (given := setup.case.materials[key]).drainage != "non-porous"}
        lacking = {key: given for key, given in porous.items() if given.permeability is None}
        if plan.water == "seepage":
            faults |= {} if porous else {"materials": "seepage needs a porous material"}
            cause = 'is required for seepage, unless drainage = "non-porous"'
            faults |= {f"materials.{key}.permeability": cause for key in lacking}
        if plan.phase.type == "consolidation":
            undrained = [key for key, given in porous.items() if given.has_excess_pressure]
            faults |= {
                f"materials.{key}.permeability": "is required for consolidation" for key in undrained if key in lacking
            }
            if not undrained and all(key in lacking or given.drainage != "drained" for key, given in porous.items()):
                faults[f"phases.{name}.type"] = (
                    "no active soil consolidates; that needs undrained-a or -b, and a permeability"
                )
    yield from faults.items()


def _size_faults(setup: Setup) -> Iterator[Fault]:
    sizing = setup.sizing
    elements = sizing.least_elements(setup.section)
    if elements * setup.order**2 > MAX_UNKNOWNS:
        sizes = {"mesh": sizing.largest, **sizing.regions}
        key = min(sizes, key=sizes.__getitem__)
        cause = f"{sizes[key]:g} m asks for about {elements:.2g} elements, past the limit of {MAX_UNKNOWNS:,} unknowns"
        yield f"{key}.size", f"{cause}; give a larger size, or none"
    elif (elements := sizing.graded_elements(setup.section)) * setup.order**2 > _SURELY_PAST * MAX_UNKNOWNS:
        cause = f"the grading asks for about {elements:.2g} elements, past the limit of {MAX_UNKNOWNS:,} unknowns"
        yield "mesh", f"{cause}; raise coarseness, give a size, or simplify the outlines"
