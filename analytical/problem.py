"""What every method takes and gives."""

from dataclasses import dataclass, fields
from math import cos, isfinite, radians


class OutOfRangeError(ValueError):
    """The method has no answer for this problem. The message says why."""


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A plane wall back, with uniform backfill behind it."""

    height: float
    unit_weight: float
    phi: float
    c: float = 0.0
    delta: float = 0.0  # wall friction
    batter: float = 0.0  # of the back from the vertical; positive where soil rests on it
    slope: float = 0.0  # of the ground, rising away from the wall
    surcharge: float = 0.0  # vertical, per metre of the ground's surface
    kh: float = 0.0  # the force points from the backfill to the wall
    kv: float = 0.0  # positive lightens
    surcharge_inertia: bool = True  # whether kh and kv act on the surcharge

    def __post_init__(self) -> None:
        rules = {f"{field.name} must be finite": isfinite(getattr(self, field.name)) for field in fields(self)}
        rules |= {f"{name} must be positive": getattr(self, name) > 0 for name in ("height", "unit_weight")}
        rules |= {f"{name} must not be negative": getattr(self, name) >= 0 for name in ("phi", "c", "surcharge", "kh")}
        rules |= {f"{name} must be under 90 degrees": abs(getattr(self, name)) < 90 for name in _ANGLES}
        rules["kv must be under 1"] = self.kv < 1
        rules["batter and slope must enclose some backfill"] = abs(self.batter - self.slope) < 90
        for rule, holds in rules.items():
            if not holds:
                raise ValueError(rule)


_ANGLES = ("phi", "delta", "batter", "slope")


@dataclass(frozen=True, kw_only=True)
class Thrust:
    """The whole resultant on the wall, surcharge included."""

    force: float
    inclination: float  # below the horizontal
    height: float  # of the point of action, above the foot of the wall
    notes: tuple[str, ...] = ()  # inputs that the method leaves out, and other cautions

    @property
    def horizontal(self) -> float:
        return self.force * cos(radians(self.inclination))


def require_static(problem: Problem, method: str) -> None:
    if problem.kh or problem.kv:
        raise OutOfRangeError(f"{method} is a static method, and kh or kv is not zero")
