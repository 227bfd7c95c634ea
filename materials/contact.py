"""Coulomb friction between two faces that may slip, open and close.

A jump is (opening, slip). A state is a row of the columns below. The contact carries no tension,
and an open gap closes before it carries pressure again.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from materials.material import ELASTIC, SHEAR, TENSION, Floats

NORMAL, TANGENTIAL = range(2)  # traction, kPa; tension positive
GAP, SLIP = 2, 3  # m; the slip is the plastic part
CONDITION = 4  # ELASTIC: sticking; SHEAR: slipping; TENSION: open
CONTACT_STATE_SIZE = 5


@dataclass(frozen=True)
class Contact:
    """Properties at each point of an interface. Stiffness is in kPa/m."""

    kn: Floats
    ks: Floats
    adhesion: Floats
    tan_delta: Floats
    tan_psi: Floats

    def table(self) -> Floats:
        """The properties as rows, for `update_contact`."""
        return np.stack([self.kn, self.ks, self.adhesion, self.tan_delta, self.tan_psi], axis=-1)


@njit("void(f8[:, ::1], f8[:, ::1], f8[:, ::1], f8, f8[:, ::1])", cache=True, error_model="numpy")
def update_contact(table: Floats, old: Floats, jump: Floats, factor: float, new: Floats) -> None:
    """Write to `new` the state after the jump increment, with the strength divided by `factor`.

    Adhesion fades over an opening as large as the elastic slip at which it is mobilised. Lost at
    once, it would leave points that can be neither open nor closed.
    """
    for i in range(len(old)):
        kn, ks = table[i, 0], table[i, 1]
        adhesion, tan_delta = table[i, 2] / factor, table[i, 3] / factor
        tan_psi = min(table[i, 4], tan_delta)
        normal = old[i, NORMAL] + kn * (old[i, GAP] + jump[i, 0])  # as if the contact could pull
        shear = old[i, TANGENTIAL] + ks * jump[i, 1]

        excess = abs(shear) + normal * tan_delta - adhesion
        dilation = kn * tan_psi * max(excess, 0.0) / (ks + kn * tan_delta * tan_psi)
        pressure = max(dilation - normal, 0.0)
        gap = max(normal - kn * tan_psi * max(abs(shear) - adhesion, 0.0) / ks, 0.0) / kn if pressure == 0 else 0.0
        strength = max(adhesion - ks * gap, 0.0) + pressure * tan_delta
        carried = min(max(shear, -strength), strength)

        new[i, NORMAL], new[i, TANGENTIAL], new[i, GAP] = -pressure, carried, gap
        new[i, SLIP] = old[i, SLIP] + (shear - carried) / ks
        new[i, CONDITION] = TENSION if gap > 0 else SHEAR if carried != shear else ELASTIC
