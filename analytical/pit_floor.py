"""The floor of a long pit between two walls: basal heave in clay, and piping in sand."""

from dataclasses import dataclass
from math import exp, inf, pi, sqrt

from analytical._rules import below, not_negative, positive, require

_TERZAGHI_NC = 5.7  # of a rough strip
_DEEP = 2.5  # depth over width, past which a footing gains no more (Skempton 1951)
_CHANNEL = 3.0  # widths from a wall's toe, beyond which the flow in a narrow pit is even


@dataclass(frozen=True, kw_only=True)
class Heave:
    """Factors of safety, which are infinite where nothing drives the floor up."""

    terzaghi: float
    bjerrum_eide: float


@dataclass(frozen=True, kw_only=True)
class Piping:
    toe_head: float  # above the water in the pit
    gradient: float  # the mean along the wall's inner face
    factor: float  # the critical gradient over that


def basal_heave(
    *, depth: float, width: float, load: float, su: float, su_above: float = 0.0, clay_below: float | None = None
) -> Heave:
    """The ground beside the pit as a footing on the clay under its floor. The wall's embedment is left out.

    `load` is the total vertical stress beside the pit at the level of its floor, less that of any water in it. `su` is
    the mean strength below that level, and `su_above` that over the depth. `clay_below` is the way down to firm ground.

        Terzaghi (1943)          5.7 su / (load - su_above depth / B),  B the lesser of width / sqrt(2) and clay_below
        Bjerrum & Eide (1956)    Nc su / load,  Nc = (2 + pi) (1 + 0.2 depth / width), up to 2.5 widths deep
    """
    positive(depth=depth, width=width, load=load, su=su, clay_below=clay_below)
    not_negative(su_above=su_above)
    driving = load - su_above * depth / min(width / sqrt(2), clay_below or inf)
    return Heave(
        terzaghi=_TERZAGHI_NC * su / driving if driving > 0 else inf,
        bjerrum_eide=(2 + pi) * (1 + 0.2 * min(depth / width, _DEEP)) * su / load,
    )


def piping(
    *,
    head: float,
    embedment: float,
    width: float,
    wet_behind: float,
    below_toe: float,
    saturated_unit_weight: float,
    anisotropy: float = 1.0,
    water_unit_weight: float = 9.81,
) -> Piping:
    """Seepage under the wall in uniform soil, by the method of fragments (Pavlovsky 1933; Griffiths 1984).

    The `head` is lost behind the wall, where the water table stays `wet_behind` above the toe, and in the pit, in
    proportion to their resistances. Tight ground lies `below_toe` further down. `anisotropy` is kx / ky.
    """
    positive(head=head, embedment=embedment, width=width, wet_behind=wet_behind, below_toe=below_toe)
    positive(anisotropy=anisotropy, water_unit_weight=water_unit_weight)
    below(1e6, saturated_unit_weight=saturated_unit_weight)
    require(saturated_unit_weight > water_unit_weight, "saturated_unit_weight must be greater than that of water")
    inside = _resistance(embedment, below_toe, width / 2 / sqrt(anisotropy))
    toe_head = head * inside / (inside + _resistance(wet_behind, below_toe, inf))
    critical = saturated_unit_weight / water_unit_weight - 1
    return Piping(toe_head=toe_head, gradient=toe_head / embedment, factor=critical * embedment / toe_head)


def _resistance(wall: float, gap: float, width: float) -> float:
    """Head times k over flow, from the top of a rectangle to the gap under a wall at its side.

    The map sn^2 takes the rectangle to a half-plane, and gives K(m) / K(1 - m) with m = sn^2 at the wall's toe.
    """
    from scipy.special import ellipj, ellipk, ellipkm1

    even = max(wall - _CHANNEL * width, 0.0)
    wall, gap = wall - even, min(gap, _CHANNEL * width)
    q = exp(-pi * width / (wall + gap))
    shape = 16 * q * (sum(q ** (n * n + n) for n in range(12)) / (1 + 2 * sum(q ** (n * n) for n in range(1, 12)))) ** 4
    sn, cn, *_ = ellipj(ellipk(shape) * wall / (wall + gap), shape)
    return float(even / width + ellipkm1(cn**2) / ellipkm1(sn**2))
