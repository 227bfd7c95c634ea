"""Closed forms of consolidation, with water as compressible as an undrained Poisson's ratio of 0.495 makes it."""

import numpy as np
from scipy.optimize import brentq

NU_U = 0.495


def first_pressure(nu):
    """Over the load, in a column. The rate of consolidation is lower by the same factor."""
    return 1 - (1 - nu) / (1 - 2 * nu) * (1 - 2 * NU_U) / (1 - NU_U)


def terzaghi(Tv, ramp=0.0):
    """The pressure at the closed end, and its mean, over the first. The load may be ramped until Tv = `ramp`."""
    M = np.pi * (np.arange(2000) + 0.5)
    left = np.exp(-(M**2) * Tv)
    if ramp:
        left = (np.exp(-(M**2) * max(Tv - ramp, 0)) - left) / (M**2 * ramp)
    return (2 / M * np.sin(M)) @ left, (2 / M**2) @ left


def mandel(T, nu):
    """The pressure at the centre over q / 2, and a plate's movement times G / (q b) (Cheng & Detournay 1988).

    T is k Eoed t / (gamma_w a^2), as for incompressible water.
    """
    ratio = (1 - nu) / (NU_U - nu)
    roots = np.array(
        [brentq(lambda x: np.sin(x) - ratio * x * np.cos(x), n * np.pi + 1e-6, (n + 0.5) * np.pi) for n in range(300)]
    )
    terms = np.sin(roots) / (roots - np.sin(roots) * np.cos(roots)) * np.exp(-(roots**2) * first_pressure(nu) * T)
    first = (NU_U - nu) / (0.5 - nu)
    return 2 * first * terms @ (1 - np.cos(roots)), (1 - nu) / 2 - (1 - NU_U) * terms @ np.cos(roots)
