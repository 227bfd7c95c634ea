"""The bearing capacity of a strip load on weightless soil, beside Prandtl's closed form."""

from math import exp, pi, radians, tan

from wallfem import Case, Load, MohrCoulomb, Phase, Region, run

c, phi = 10, 20

case = Case(
    title="Strip load",
    materials={"soil": MohrCoulomb(unit_weight=0, E=20_000, nu=0.3, c=c, phi=phi, psi=phi)},
    regions={"ground": Region(material="soil", polygon=[(0, -5), (10, -5), (10, 0), (0, 0)])},
    loads={"footing": Load(line=[(0, 0), (1, 0)], pressure=1)},
    phases=[
        Phase(name="initial", type="gravity"),
        Phase(name="bearing", type="limit-load", activate=["footing"]),
    ],
)
capacity = run(case, out="results/strip-footing").phases["bearing"].load_factor

Nq = exp(pi * tan(radians(phi))) * tan(radians(45 + phi / 2)) ** 2
prandtl = c * (Nq - 1) / tan(radians(phi))
print(f"Finite elements {capacity:.1f} kPa, Prandtl {prandtl:.1f} kPa")
