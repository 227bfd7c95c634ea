"""Problems with known answers, at default settings and on a mesh twice as fine."""

import tomllib
from functools import reduce
from math import pi, radians, tan

from docs_table import ROOT, publish

import wallfem

F = "factor_of_safety"
PROBLEMS = [
    ("prandtl-clay", "Strip load, φ = 0", "bearing.load_factor", 10 * (2 + pi), "Prandtl, exact"),
    ("prandtl-friction", "Strip load, φ = 30°", "bearing.load_factor", 301.4, "Prandtl, exact"),
    ("footing-on-sand", "Smooth footing on sand", "push.reactions.footing.fy", -18 * 7.653, "Slip lines, exact"),
    ("rankine", "Smooth wall, active", "active.reactions.away.fx", 75, "Rankine, exact"),
    ("rankine", "Smooth wall, passive", "passive.reactions.into.fx", 675, "Rankine, exact"),
    ("sliding-block", "Sliding block, critical kh", "slide.critical_kh", tan(radians(20)), "Statics"),
    ("vertical-cut", "Undrained vertical cut", f"safety.{F}", 3.776 * 60 / 200, "Limit analysis"),
    ("dawson", "45° slope, associated", f"safety.{F}", 1.2, "Dawson, Roth & Drescher 1999"),
    ("loukidis-critical-kh", "Slope, critical kh", "shake.critical_kh", 0.433, "Loukidis, Bandini & Salgado 2003"),
    ("flow-rule", "φ = 45° slope, associated", f"associated.{F}", 1.52, "Sysala et al. 2021"),
    ("flow-rule", "φ = 45° slope, Davis B", f"davis.{F}", 1.16, "Sysala et al. 2021"),
    ("griffiths-lane-1", "2:1 slope, ψ = 0", f"safety.{F}", 1.38, "Charts, in Griffiths & Lane 1999"),
    ("unstable-slope", "46° slope, ψ = 0", f"safety.{F}", 0.69, "Pruska 2003, by RS2"),
]


def solve(name, coarseness):
    keys = tomllib.loads((ROOT / "cases" / "verification" / f"{name}.toml").read_text(encoding="utf-8"))
    return wallfem.run(wallfem.Case(**keys, mesh={"coarseness": coarseness})).summary()["phases"]


runs = {name: [solve(name, 1), solve(name, 0.5)] for name in {problem[0] for problem in PROBLEMS}}
rows = []
for name, problem, path, reference, source in PROBLEMS:
    ours = [reduce(dict.__getitem__, path.split("."), phases) for phases in runs[name]]
    rows.append([problem, source, f"{reference:.4g}", *(f"{x:.4g} ({x / reference - 1:+z.1%})" for x in ours)])
publish("verification", ["Problem", "Source", "Reference", "Default mesh", "Twice as fine"], rows)
