"""A smooth wall turns away from sand about its foot. The moment on it falls from rest to Rankine's."""

import analytical
from wallfem import Case, Displacement, MohrCoulomb, Phase, Region, Supports, run

H, gamma, phi = 4, 18, 32
moments = {}
for rotation in (0.002, 0.02, 0.5):  # degrees
    case = Case(
        materials={"sand": MohrCoulomb(unit_weight=gamma, E=40_000, nu=0.3, c=0, phi=phi, psi=phi)},
        regions={"backfill": Region(material="sand", polygon=[(0, 0), (10, 0), (10, H), (0, H)])},
        supports=Supports(base="roller"),
        # Giving ux and not uy leaves the soil free to slide along the wall.
        displacements={"wall": Displacement(line=[(0, 0), (0, H)], ux=0, rotation=rotation, centre=(0, 0))},
        phases=[Phase(name="rest", type="k0"), Phase(name="turn", activate=["wall"])],
    )
    moments[rotation] = -run(case).phases["turn"].reactions["wall"].moment
    print(f"After {rotation} degrees: {moments[rotation]:.1f} kNm/m")

thrust = analytical.rankine(analytical.Problem(height=H, unit_weight=gamma, phi=phi))
rankine = thrust.force * thrust.height
print(f"Rankine: {rankine:.1f} kNm/m")
