"""Retaining walls and slopes by finite elements. What this module exports is the public API."""

from wallfem.case import (
    Analytical,
    Backfill,
    Case,
    Displacement,
    Domain,
    Interface,
    Layer,
    LinearElastic,
    Load,
    Mesh,
    MohrCoulomb,
    Phase,
    Region,
    Safety,
    Seismic,
    Solver,
    Subsoil,
    Supports,
    Wall,
    read_case,
)
from wallfem.errors import CaseError
from wallfem.results import Results
from wallfem.runner import run

__all__ = [
    "Analytical",
    "Backfill",
    "Case",
    "CaseError",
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
    "Results",
    "Safety",
    "Seismic",
    "Solver",
    "Subsoil",
    "Supports",
    "Wall",
    "read_case",
    "run",
]
