"""Hardening Soil as a material. `hardening_return` has the equations, and `calibration` finds the law."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import asin, atan, cos, degrees, inf, sin

import numpy as np

from wallfem.materials.material import Envelope, Floats, Material, Profile, StepConditions, Variable
from wallfem.materials.models.hardening_soil import hardening_return
from wallfem.materials.models.hardening_soil.hardening_return import (
    FLOOR,
    GAMMA,
    HARDENING_STATE_SIZE,
    PP,
    STIFFNESS,
    Law,
)
from wallfem.materials.models.mohr_coulomb import PerfectlyPlastic, Yielding

_NO_CAP = 1e30  # kPa


@dataclass(frozen=True)
class Hardening(Yielding):
    law: Law
    c: Profile
    k0_nc: float

    @property
    def variables(self) -> tuple[Variable, ...]:
        cap = [Variable("preconsolidation_pressure", "kPa", PP)] * (inf > self.law.M)
        return Variable("hardening_shear_strain", "", GAMMA), *cap, Variable("stiffness_factor", "", STIFFNESS)

    @property
    def k0(self) -> float:
        return self.k0_nc

    @cached_property
    def limit(self) -> PerfectlyPlastic:
        law = self.law
        phi, psi = degrees(asin(law.sin_phi)), degrees(asin(law.sin_psi))
        return PerfectlyPlastic(Profile(law.Eur), law.nu, self.c, phi, psi, law.tension)

    def with_envelope(self, envelope: Envelope) -> Material:
        phi, psi = atan(envelope.tan_phi), atan(envelope.tan_psi)
        law = self.law._replace(sin_phi=sin(phi), cos_phi=cos(phi), sin_psi=sin(psi), tension=envelope.tension)
        return replace(self, law=law, c=envelope.c)

    def initial_state(self, parameters: Floats, stress: Floats, past: Floats | None = None) -> Floats:
        state = np.pad(stress, ((0, 0), (0, HARDENING_STATE_SIZE - 4)))
        state[:, PP] = FLOOR * self.law.p_ref if inf > self.law.M else _NO_CAP
        for borne in (state,) if past is None else (past, state):
            hardening_return.preload(self.law, parameters, borne, state)
        return state

    def admissible(self, parameters: Floats, state: Floats) -> Floats:
        state = state.copy()
        state[:, GAMMA], state[:, PP] = np.maximum(state[:, GAMMA], 0), np.maximum(state[:, PP], FLOOR * self.law.p_ref)
        hardening_return.preload(self.law, parameters, state, state)
        return state

    def moduli(self, parameters: Floats, state: Floats) -> Floats:
        G = self.law.Eur * state[:, STIFFNESS] / (2 * (1 + self.nu))
        return np.column_stack([2 * G * self.nu / (1 - 2 * self.nu), G])

    def update(self, parameters: Floats, old: Floats, strain: Floats, conditions: StepConditions, new: Floats) -> None:
        """Strength is reduced only through `for_reduction`."""
        update = hardening_return.rounded_update if conditions.rounded else hardening_return.update
        update(self.law, parameters, old, strain, new)

    def for_reduction(self, parameters: Floats, state: Floats) -> tuple[Material, Floats]:
        """Mohr-Coulomb, with the Eur that each point has now, and no small-strain stiffness."""
        return self.limit, np.column_stack([Hardening.moduli(self, parameters, state), parameters])
