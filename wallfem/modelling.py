"""From a laid-out case to the solver's model."""

from math import radians

from fem.constraints import check_support
from fem.loads import active_elements, active_sides, line_forces
from fem.model import LineLoad, Model, ModelError, Movement, Stage
from wallfem.case import Displacement, Supports
from wallfem.errors import CaseError
from wallfem.layout import Layout
from wallfem.properties import contact, zone
from wallfem.staging import Plan, of_kind


def build_model(layout: Layout) -> Model:
    case = layout.case
    mesh = layout.mesh()
    extents = layout.section.extents(layout.interfaces)
    return Model(
        mesh=mesh,
        zones={key: zone(layout.material(key)) for key in mesh.region_names},
        supports=_held(case.supports),
        interfaces={key: contact(layout, mesh, key, extent) for key, extent in extents.items()},
        loads={f"loads.{name}": LineLoad(**load.model_dump(exclude={"line"})) for name, load in case.loads.items()},
        movements={f"displacements.{name}": _movement(given) for name, given in case.displacements.items()},
    )


def check_stages(layout: Layout, model: Model) -> None:
    """Raise `CaseError` for a phase that cannot be solved."""
    for name, plan in layout.plans.items():
        stage = stage_of(plan)
        try:
            for key in [key for key in plan.activated if key in model.mesh.lines]:
                if not active_sides(model.mesh.lines[key], active_elements(model, stage)).any():
                    raise ModelError(key, "the line touches no active region")
            check_support(model, stage)
            line_forces(model, stage, of_kind("loads", plan.active))
        except ModelError as error:
            raise CaseError((error.name, f"in phase '{name}', {error.cause}")) from None


def stage_of(plan: Plan) -> Stage:
    return Stage(plan.active, plan.sign * plan.kh, plan.kv)


def _held(supports: Supports) -> dict[str, tuple[bool, bool]]:
    rollers = {"left": (True, False), "right": (True, False), "base": (False, True)}
    return {side: rollers[side] if kind == "roller" else (kind == "fixed",) * 2 for side, kind in supports}


def _movement(given: Displacement) -> Movement:
    """A rotation given alone holds both components."""
    ux, uy = (0.0, 0.0) if given.ux is None and given.uy is None else (given.ux, given.uy)
    return Movement(ux, uy, radians(given.rotation or 0.0), given.centre or given.line[0])
