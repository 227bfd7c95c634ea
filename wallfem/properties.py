"""Materials and interfaces of a case, turned into what the solver takes."""

from math import radians, tan

import numpy as np

import materials
from fem.model import Zone
from meshing import Mesh, Trace
from meshing.mesh import Floats
from wallfem.case import Interface, LinearElastic, MohrCoulomb
from wallfem.case.materials import Material
from wallfem.errors import CaseError
from wallfem.layout import Layout
from wallfem.staging import short

# An interface's virtual thickness as a share of the structure's size. The mesh has no say in it.
VIRTUAL_THICKNESS = 1 / 200
NORMAL_OVER_SHEAR_STIFFNESS = 11.0  # that of a layer with nu = 0.45
_TYPICAL_PRESSURE = 100.0  # kPa, at which the soils on two sides are compared


def profiles(given: Material) -> tuple[materials.Profile, materials.Profile]:
    """E and c."""
    level = given.y_ref or 0.0
    c = (given.c, given.c_increment) if isinstance(given, MohrCoulomb) else (0.0, 0.0)
    return materials.Profile(given.E, given.E_increment, level), materials.Profile(*c, level)


def zone(given: Material) -> Zone:
    E, c = profiles(given)
    material = materials.LinearElastic(E, given.nu)
    if isinstance(given, MohrCoulomb):
        material = materials.MohrCoulomb(E, given.nu, c, given.phi, given.psi, given.tensile_strength)
    return Zone(material, given.unit_weight, material.k0 if given.K0 is None else given.K0)


def contact(layout: Layout, mesh: Mesh, key: str, extent: float) -> materials.Contact:
    """The interface's own values, completed edge by edge from the weaker of the materials beside it."""
    trace, interface = mesh.lines[key], layout.case.interfaces[short(key)]
    filling = [layout.material(region) for region in mesh.region_names]
    edges = []
    for edge, elements in enumerate(trace.elements):
        y = _heights(trace, edge)
        soil = min((filling[region] for region in mesh.region[elements]), key=lambda given: _weakness(given, y))
        if interface.delta is None and isinstance(soil, LinearElastic):
            raise CaseError((key, "needs a delta, because both its sides are linear-elastic"))
        edges.append(_contact_at(soil, interface, y, VIRTUAL_THICKNESS * extent))
    return materials.Contact(*np.stack(edges, axis=1))


def _heights(trace: Trace, edge: int) -> Floats:
    return np.linspace(trace.ends[edge, 0, 1], trace.ends[edge, 1, 1], trace.nodes.shape[2])


def _weakness(given: Material, y: Floats) -> tuple[float, float]:
    E, c = profiles(given)
    if isinstance(given, LinearElastic):
        return np.inf, E.at(y).mean()
    return given.R_inter * (c.at(y).mean() + _TYPICAL_PRESSURE * tan(radians(given.phi))), E.at(y).mean()


def _contact_at(soil: Material, interface: Interface, y: Floats, thickness: float) -> Floats:
    """Rows kn, ks, adhesion, tan delta and tan psi."""
    E, c = profiles(soil)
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
