"""The fields that prove a bracket, checked again from their files alone."""

import meshio
import numpy as np
import pytest
from pytest import approx

from tests.builders import GRAVITY, SAFETY, slope, soil, solve

KH, KV, LEVEL, DRY, WET, WATER = 0.1, 0.05, -1.3, 18, 21, 10
BODY = np.array([-KH, KV - 1])
PLACES = np.random.default_rng(0).dirichlet(np.ones(3), 4000)  # area coordinates


def cohesion(y):
    return 12 + 3 * np.maximum(2.2 - y, 0)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    ground = soil(c=12, c_increment=3, y_ref=2.2, unit_weight=DRY, saturated_unit_weight=WET, tensile_strength=2)
    phases = [GRAVITY | {"kh": KH, "kv": KV, "direction": "left"}, SAFETY | {"bounds": 0.1}]
    keys = slope(ground, phases=phases, water={"level": LEVEL, "unit_weight": WATER}, mesh={"element": "T6", "size": 2})
    bounds = solve(keys, out := tmp_path_factory.mktemp("bounds"))["safety"].bounds
    return bounds, *(meshio.read(out / f"02-safety-{side}.vtu") for side in ("lower", "upper"))


def gradients(corners, values):
    return np.linalg.solve(corners[:, 1:] - corners[:, :1], values[:, 1:] - values[:, :1])


def test_the_stress_field_is_in_equilibrium_and_nowhere_past_yield(run):
    bounds, grid, _ = run
    corners, effective = grid.points[:, :2].reshape(-1, 3, 2), grid.point_data["stress"][:, [0, 1, 3]].reshape(-1, 3, 3)
    total = effective - WATER * np.maximum(LEVEL - corners[..., 1:], 0) * [1, 1, 0]
    (dx, dy), weight = (
        gradients(corners, total).transpose(1, 2, 0),
        np.where(corners[..., 1].mean(axis=1) < LEVEL, WET, DRY),
    )
    assert np.column_stack([dx[0] + dy[2], dx[2] + dy[1]]) == approx(-np.outer(weight, BODY), abs=0.01)

    forces = {}
    for points, stresses in zip(corners, total, strict=True):
        for i, j in ((0, 1), (1, 2), (2, 0)):
            normal = (points[j] - points[i])[::-1] * [1, -1] / np.linalg.norm(points[j] - points[i])
            for here, there in ((i, j), (j, i)):
                key = (*points[here].round(9), *points[there].round(9))
                forces[key] = forces.get(key, 0) + stresses[here][[0, 2, 2, 1]].reshape(2, 2) @ normal
    for (x0, y0, x1, y1), force in forces.items():
        held = [True, y0 == y1] if y0 == y1 == -4 or (x0 == x1 and x0 in (0, 36)) else [False, False]
        assert force[~np.array(held)] == approx(0, abs=1e-3)

    (xx, yy, xy), y = (PLACES[:50] @ effective).T, (PLACES[:50] @ corners[..., 1:])[..., 0].T
    radius, mean, phi = np.hypot((xx - yy) / 2, xy), (xx + yy) / 2, np.arctan(np.tan(np.radians(25)) / bounds.lower)
    assert (radius - cohesion(y) / bounds.lower * np.cos(phi) + mean * np.sin(phi)).max() == approx(0, abs=0.01)
    assert (mean + radius).max() < 2 / bounds.lower + 1e-3


def test_the_mechanism_keeps_the_flow_rule_and_gains_more_than_it_loses(run):
    bounds, _, grid = run
    nodes, velocity = grid.points[:, :2].reshape(-1, 6, 2), grid.point_data["displacement"][:, :2].reshape(-1, 6, 2)
    assert abs(velocity[nodes[..., 1] == -4]).max() < 1e-3  # so no work is lost on the base

    def at(places):
        return np.hstack([places * (2 * places - 1), 4 * places * np.roll(places, -1, axis=1)]) @ velocity

    corners = nodes[:, :3]
    slopes = np.stack([(at(PLACES + step) - at(PLACES - step)) / 2 for step in ([-1, 1, 0], [-1, 0, 1])], axis=2)
    (xx, yx), (xy, yy) = (np.linalg.inv(corners[:, 1:] - corners[:, :1])[:, None] @ slopes).transpose(2, 3, 0, 1)
    volume, shear, y = xx + yy, np.hypot(xx - yy, xy + yx), corners[..., 1] @ PLACES.T
    phi, tension = np.arctan(np.tan(np.radians(25)) / bounds.upper), 2 / bounds.upper
    assert (shear * np.sin(phi) - volume).max() < 1e-6 * shear.max()

    mean = (tension - cohesion(y) / bounds.upper * np.cos(phi)) / (1 - np.sin(phi))  # where the cut-off begins
    lost = np.maximum(mean * volume + (tension - mean) * shear, tension * volume)
    gained = np.where(y < LEVEL, WET, DRY) * (at(PLACES) @ BODY) + WATER * np.maximum(LEVEL - y, 0) * volume
    areas = np.linalg.det(corners[:, 1:] - corners[:, :1])
    assert 1 < areas @ gained.mean(axis=1) / (areas @ lost.mean(axis=1)) < 1.1
