"""The `[materials.NAME]` tables."""

from typing import Annotated, Literal, Self

from pydantic import Field, Strict, model_validator

from wallfem.case.table import Angle, NonNegative, Number, Positive, Table


class _Material(Table):
    unit_weight: NonNegative
    E: Positive
    nu: Annotated[Number, Field(ge=0, lt=0.5)]
    K0: NonNegative | None = None
    R_inter: Annotated[Number, Field(gt=0, le=1)] = 1.0
    E_increment: NonNegative = 0.0
    y_ref: Number | None = None

    @model_validator(mode="after")
    def _check_level(self) -> Self:
        if self.y_ref is None and (self.E_increment or getattr(self, "c_increment", 0)):
            raise ValueError("an increment needs y_ref, the height below which it applies")
        return self


class LinearElastic(_Material):
    """Concrete, rock, or soil that is not to yield."""

    model: Literal["linear-elastic"] = "linear-elastic"


class MohrCoulomb(_Material):
    """Elastic, perfectly plastic soil with a tension cut-off."""

    model: Literal["mohr-coulomb"] = "mohr-coulomb"
    c: NonNegative
    phi: Angle
    psi: Angle = 0.0
    tensile_strength: Annotated[float, Strict(), Field(ge=0)] = 0.0
    c_increment: NonNegative = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.psi > self.phi:
            raise ValueError(f"psi ({self.psi:g}) cannot exceed phi ({self.phi:g})")
        if self.c == self.phi == self.c_increment == 0:
            raise ValueError("c and phi are both zero, so the soil has no strength")
        return self


Material = Annotated[LinearElastic | MohrCoulomb, Field(discriminator="model")]
