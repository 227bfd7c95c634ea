"""Materials and interfaces of a case, turned into what the solver takes."""

from math import radians, tan

import numpy as np

import materials
from fem.model import Zone
from meshing import Mesh, Trace
from meshing.mesh import Floats
from wallfem.case import Case, Interface, LinearElastic, MohrCoulomb
from wallfem.errors import CaseError
from wallfem.staging import short

# An interface's virtual thickness as a share of the structure's size. The mesh has no say in it.
VIRTUAL_THICKNESS = 1 / 200
NORMAL_OVER_SHEAR_STIFFNESS = 11.0  # that of a layer with nu = 0.45
_TYPICAL_PRESSURE = 100.0  # kPa, at which the soils on two sides are compared


def profiles(case: Case, name: str) -> tuple[materials.Profile, materials.Profile]:
    """E and c of a material. They grow below `y_ref`, by default the top of its regions."""
    given = case.materials[name]
    top = max(y for region in case.regions.values() if region.material == name for _, y in region.polygon)
    level = top if given.y_ref is None else given.y_ref
    c = (given.c, given.c_increment) if isinstance(given, MohrCoulomb) else (0.0, 0.0)
    return materials.Profile(given.E, given.E_increment, level), materials.Profile(*c, level)


def zone(case: Case, name: str) -> Zone:
    given, (E, c) = case.materials[name], profiles(case, name)
    material = materials.LinearElastic(E, given.nu)
    if isinstance(given, MohrCoulomb):
        material = materials.MohrCoulomb(E, given.nu, c, given.phi, given.psi, given.tensile_strength)
    return Zone(material, given.unit_weight, material.k0 if given.K0 is None else given.K0)


def contact(case: Case, mesh: Mesh, key: str, extent: float) -> materials.Contact:
    """The interface's own values, completed edge by edge from the weaker of the materials beside it."""
    trace, interface = mesh.lines[key], case.interfaces[short(key)]
    edges = []
    for edge, elements in enumerate(trace.elements):
        y = _heights(trace, edge)
        beside = [case.regions[short(mesh.region_names[region])].material for region in mesh.region[elements]]
        name = min(beside, key=lambda name: _weakness(case, name, y))
        if interface.delta is None and isinstance(case.materials[name], LinearElastic):
            raise CaseError((key, "needs a delta, because both its sides are linear-elastic"))
        edges.append(_contact_at(case, name, interface, y, VIRTUAL_THICKNESS * extent))
    return materials.Contact(*np.stack(edges, axis=1))


def _heights(trace: Trace, edge: int) -> Floats:
    return np.linspace(trace.ends[edge, 0, 1], trace.ends[edge, 1, 1], trace.nodes.shape[2])


def _weakness(case: Case, name: str, y: Floats) -> tuple[float, float]:
    given, (E, c) = case.materials[name], profiles(case, name)
    if isinstance(given, LinearElastic):
        return np.inf, E.at(y).mean()
    return given.R_inter * (c.at(y).mean() + _TYPICAL_PRESSURE * tan(radians(given.phi))), E.at(y).mean()


def _contact_at(case: Case, name: str, interface: Interface, y: Floats, thickness: float) -> Floats:
    """Rows kn, ks, adhesion, tan delta and tan psi."""
    soil, (E, c) = case.materials[name], profiles(case, name)
    phi, psi = (soil.phi, soil.psi) if isinstance(soil, MohrCoulomb) else (0.0, 0.0)
    R = soil.R_inter
    ks = R**2 * E.at(y) / (2 * (1 + soil.nu)) / thickness
    rough = R == 1 and (interface.delta is None or interface.delta >= phi)
    values = (
        interface.kn or NORMAL_OVER_SHEAR_STIFFNESS * ks,
        interface.ks or ks,
        R * c.at(y) if interface.adhesion is None else interface.adhesion,
        R * tan(radians(phi)) if interface.delta is None else tan(radians(interface.delta)),
        tan(radians(psi)) if rough else 0.0,
    )
    return np.array([np.broadcast_to(value, y.shape) for value in values])
