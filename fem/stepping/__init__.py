"""Equilibrium in one step, and along a path of steps. `docs/method.md` has the algorithm."""

from wallfem.fem.stepping.clock import Clock, Duration
from wallfem.fem.stepping.errors import Scales
from wallfem.fem.stepping.path import Ending, Path, StepControl, follow
from wallfem.fem.stepping.problem import Loading, Problem, may_round
from wallfem.fem.stepping.step import Attempt, Settings
