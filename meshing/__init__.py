"""Polygons and lines in, conforming 6- or 15-node triangles out."""

from meshing.flaws import flaws
from meshing.generate import generate
from meshing.grading import automatic_sizing, with_drainage, with_tips
from meshing.mesh import Mesh, Trace
from meshing.section import GeometryError, Section, build_section
from meshing.sizing import Sizing
from meshing.triangulate import MesherError
