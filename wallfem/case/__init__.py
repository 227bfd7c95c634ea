"""The case as the user writes it, checked value by value."""

from wallfem.case.case import Case, read_case
from wallfem.case.general import Displacement, Interface, Load, Mesh, Phase, Region, Solver, Supports
from wallfem.case.materials import LinearElastic, MohrCoulomb
from wallfem.case.wall import Analytical, Backfill, Domain, Layer, Safety, Seismic, Subsoil, Wall

__all__ = [
    "Analytical",
    "Backfill",
    "Case",
    "Displacement",
    "Domain",
    "Interface",
    "Layer",
    "LinearElastic",
    "Load",
    "Mesh",
    "MohrCoulomb",
    "Phase",
    "Region",
    "Safety",
    "Seismic",
    "Solver",
    "Subsoil",
    "Supports",
    "Wall",
    "read_case",
]
