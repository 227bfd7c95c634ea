"""What is to be solved, and the states that it passes through."""

from dataclasses import dataclass, field, replace

import numpy as np

from materials import Contact, Material
from meshing.mesh import Floats, Mesh


class ModelError(ValueError):
    """A stage cannot be solved as it is set up, because of the item called `name`."""

    def __init__(self, name: str, cause: str) -> None:
        super().__init__(f"{name}: {cause}")
        self.name = name
        self.cause = cause


@dataclass(frozen=True)
class Zone:
    """What fills a region."""

    material: Material
    unit_weight: float
    k0: float


@dataclass(frozen=True)
class LineLoad:
    """Tractions per metre of line, each given at its start and at its end."""

    pressure: tuple[float, float] = (0.0, 0.0)
    qx: tuple[float, float] = (0.0, 0.0)
    qy: tuple[float, float] = (0.0, 0.0)
    inertia: bool = False  # the downward part is a weight, on which kh and kv act


@dataclass(frozen=True)
class Movement:
    """A small rigid movement of a line. A component that is None stays free."""

    ux: float | None
    uy: float | None
    rotation: float  # radians, anticlockwise
    centre: tuple[float, float]


@dataclass(frozen=True)
class Model:
    """Items carry the names of the mesh's regions, lines and sides."""

    mesh: Mesh
    zones: dict[str, Zone]
    supports: dict[str, tuple[bool, bool]]  # whether x and y are held
    interfaces: dict[str, Contact] = field(default_factory=dict)  # each property (edges, nodes of an edge)
    loads: dict[str, LineLoad] = field(default_factory=dict)
    movements: dict[str, Movement] = field(default_factory=dict)

    @property
    def size(self) -> int:
        """Degrees of freedom. Node n has 2 n and 2 n + 1."""
        return self.mesh.nodes.size


@dataclass(frozen=True)
class Stage:
    """What is active, and the pseudo-static load."""

    active: tuple[str, ...]  # in the sequence of activation
    kx: float = 0.0  # kh, positive when the force points right
    kv: float = 0.0  # positive lightens


@dataclass(frozen=True)
class State:
    """An equilibrium. Nothing changes it, so any number of phases can start from it."""

    displacement: Floats
    increment: Floats  # of the last step
    residual: Floats  # what the tolerance left out of balance
    reaction: Floats  # the force of the constraints on the model
    points: dict[str, Floats] = field(default_factory=dict)  # each active part's state at its points
    moved: dict[str, float] = field(default_factory=dict)  # the share of each movement that has been made

    @classmethod
    def unloaded(cls, model: Model) -> "State":
        return cls(*np.zeros((4, model.size)))

    def with_new_datum(self) -> "State":
        """The same state, with displacement counted from here."""
        return replace(self, displacement=np.zeros_like(self.displacement))
