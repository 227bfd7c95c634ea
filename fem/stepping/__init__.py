"""Equilibrium in one step, and along a path of steps."""

from fem.stepping.clock import Clock, Duration
from fem.stepping.iteration import Scales
from fem.stepping.path import Course, Ending, Path, follow
from fem.stepping.problem import Drive, Problem
from fem.stepping.step import Settings
