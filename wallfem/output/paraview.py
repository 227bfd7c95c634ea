"""The `.pvd` files that step through the phases and through time, and the VTU files that they name."""

from collections.abc import Iterator
from dataclasses import replace
from xml.etree import ElementTree

import meshio

from fem.bounds.bracket import Bracket
from wallfem.output import vtu
from wallfem.output.folder import OutputFolder
from wallfem.results.file_names import phase_stem
from wallfem.results.readings.structures import read_structures
from wallfem.results.summary import PhaseResult, Summary
from wallfem.solve.sequence import Solved

Parts = dict[str, meshio.Mesh | None]
Frames = dict[float, dict[str, str]]  # at each time, the file of each part

_SUFFIXES = {"soil": "", "interfaces": "-interfaces", "structures": "-structures"}


def write_paraview(folder: OutputFolder, solved: dict[str, Solved], results: Summary) -> None:
    """Phase N ends at time N, and its steps are spread evenly before that. An interruption drops them.

    A consolidation phase also gets a series of its own, in days.
    """
    frames: Frames = {}
    series: dict[str, Frames] = {}
    for number, name in enumerate(results.phases, start=1):
        if phase := solved.get(name):
            stem, in_days = phase_stem(number, name), Frames()
            steps = [] if results.interrupted else list(_steps(phase))
            for step, then in enumerate(steps, start=1):
                forces = replace(results.phases[name], **read_structures(then, wall=None))
                files = _write(folder, f"{stem}-{step:03}", _parts(then, forces))
                frames[number - 1 + step / (len(steps) + 1)] = in_days[then.days] = files
            frames[number] = in_days[phase.days] = _write(folder, stem, _parts(phase, results.phases[name]))
            series |= {stem: in_days} if phase.outcome.history else {}
            _write_bounds(folder, stem, phase.bracket or Bracket())
    for stem, one in (({"phases": frames} if frames else {}) | series).items():
        _write_collection(folder, stem, one)
    if envelopes := [one for found in results.envelopes.values() for one in found.values()]:
        vtu.envelope_grid(envelopes).write(folder.file("envelopes", "vtu"))


def _steps(phase: Solved) -> Iterator[Solved]:
    """The phase as it stood after each step that was kept, but the last."""
    outcome = phase.outcome
    for number, state in enumerate(outcome.steps[:-1], start=1):
        fraction = outcome.curve[number, 1] if outcome.quantity == "fraction" else outcome.fraction
        yield replace(phase, outcome=replace(outcome, state=state, fraction=fraction))
    for instant in outcome.history[:-1]:
        if instant.state:
            yield replace(
                phase, outcome=replace(outcome, state=instant.state, fraction=instant.fraction), days=instant.time
            )


def _parts(phase: Solved, forces: PhaseResult) -> Parts:
    setup, model = phase.setup, phase.model
    return {
        "soil": vtu.soil_grid(setup, model.mesh, phase.outcome.state),
        "interfaces": vtu.interface_grid(model, phase.stage, phase.outcome.state),
        "structures": vtu.structure_grid([diagram for *_, diagram in forces.diagrams()]),
    }


def _write(folder: OutputFolder, stem: str, parts: Parts) -> dict[str, str]:
    """Returns the file of each part that is there."""
    files = {}
    for part, grid in parts.items():
        if grid is not None:
            vtu.write_grid(path := folder.file(stem + _SUFFIXES[part], "vtu"), grid)
            files[part] = path.name
    return files


def _write_bounds(folder: OutputFolder, stem: str, bracket: Bracket) -> None:
    if bracket.lower and len(bracket.lower.corners):
        vtu.lower_grid(bracket.lower).write(folder.file(f"{stem}-lower", "vtu"))
    if bracket.upper:
        vtu.write_grid(folder.file(f"{stem}-upper", "vtu"), vtu.upper_grid(bracket.upper))


def _write_collection(folder: OutputFolder, stem: str, frames: Frames) -> None:
    """ParaView keeps its blocks in place only if every time has them all, so an absent part is an empty file."""
    parts = [part for part in _SUFFIXES if any(part in files for files in frames.values())]
    empty = ""
    if any(len(files) < len(parts) for files in frames.values()):
        (path := folder.file("empty", "vtu")).write_text(vtu.EMPTY, encoding="utf-8")
        empty = path.name
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for time, files in frames.items():
        for number, part in enumerate(parts):
            keys = {"timestep": f"{time:.9g}", "part": str(number), "name": part, "file": files.get(part, empty)}
            ElementTree.SubElement(collection, "DataSet", keys)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(folder.file(stem, "pvd"), encoding="utf-8", xml_declaration=True)
