"""From a laid-out case to the solver's model."""

from math import radians

from fem.model import LineLoad, Model, Movement, Stage
from meshing import generate
from wallfem.case import Displacement, Supports
from wallfem.layout import Layout
from wallfem.properties import contact, zone
from wallfem.staging import Plan


def build_model(layout: Layout) -> Model:
    case = layout.case
    mesh = generate(layout.section, layout.sizing, layout.order, layout.interfaces)
    extents = layout.section.extents(layout.interfaces)
    return Model(
        mesh=mesh,
        zones={f"regions.{name}": zone(case, region.material) for name, region in case.regions.items()},
        supports=_held(case.supports),
        interfaces={key: contact(case, mesh, key, extent) for key, extent in extents.items()},
        loads={f"loads.{name}": LineLoad(**load.model_dump(exclude={"line"})) for name, load in case.loads.items()},
        movements={f"displacements.{name}": _movement(given) for name, given in case.displacements.items()},
    )


def stage_of(plan: Plan) -> Stage:
    return Stage(plan.active, plan.sign * plan.kh, plan.kv)


def _held(supports: Supports) -> dict[str, tuple[bool, bool]]:
    rollers = {"left": (True, False), "right": (True, False), "base": (False, True)}
    return {side: rollers[side] if kind == "roller" else (kind == "fixed",) * 2 for side, kind in supports}


def _movement(given: Displacement) -> Movement:
    """A rotation given alone holds both components."""
    ux, uy = (0.0, 0.0) if given.ux is None and given.uy is None else (given.ux, given.uy)
    return Movement(ux, uy, radians(given.rotation or 0.0), given.centre or given.line[0])
