"""Random jobs that depend on how they are built: pits, nails, embankments on clay, swelling cuts and walls in lifts."""

from campaigns.random_pits import nailed_cut, random_site
from campaigns.random_soils import between, rectangle, safety, site_soil, soil
from campaigns.random_walls import CANTILEVER, GRAVITY, wall

GROUT = {"model": "mohr-coulomb", "unit_weight": 18, "E": 1e5, "nu": 0.25, "c": 80, "phi": 30, "permeability": 1e-4}


def excavation(rng):
    """With no row, one or two. One in undrained clay is then left to swell."""
    site = random_site(rng, round(rng.uniform(3, 10), 1), ("dry", "still", "seepage", "seepage"))
    height, shares = site.height, () if site.height < 4.5 else (0.18,) if site.height < 7.5 else (0.12, 0.55)
    length, spacing = site.wall_length(between(rng, 0.9, 1.9) if shares else between(rng, 2.5, 4)), between(rng, 2, 4)
    Mp = round(between(rng, 0.1, 0.35) * site.thrust * height * (1 / len(shares) if shares else 4))
    pit = {"depth": height, "embedment": round(length - height, 1), "width": round(between(rng, 1.5, 4) * height, 1)}
    pit |= {"EA": 2e6 + 2000 * Mp, "EI": 150 * max(Mp, 100), "weight": 1, "Mp": Mp, "surcharge": site.surcharge}
    pit["layers"] = [
        {"material": "upper", "thickness": round(between(rng, 0.7, 1.2) * height, 1)},
        {"material": "lower"},
    ]
    force, kind = 0.7 * site.thrust * spacing / max(len(shares), 1) ** 0.5, rng.choice(["struts", "anchors"])
    row = {"EA": 2000 * round(force), "spacing": spacing, "capacity": round(between(rng, 0.9, 2.2) * force)}
    if kind == "anchors":
        row |= {"free_length": round(0.8 * length, 1), "angle": between(rng, 15, 30), "bond_length": 6}
        row |= {"skin_friction": round(between(rng, 1.2, 2.5) * force / 6), "prestress": round(0.4 * force)}
    pit[kind] = {f"row-{n}": row | {"depth": round(share * height, 1)} for n, share in enumerate(shares, start=1)}
    keys = {"materials": {"upper": site.upper, "lower": site.lower}, "excavation": pit, "safety": {"flow": "davis"}}
    if site.water != "dry":
        keys["water"] = {"level": site.table}
    if "drainage" in site.upper | site.lower:
        keys["phases"] = [_wait("swell", between(rng, 0.5, 20)), safety(rng)]
    return keys


def soil_nails(rng):
    """The nailed cut with real nails, and a crane's track behind its crest."""
    keys = nailed_cut(rng)
    own = ("line", "EA", "spacing", "skin_friction", "capacity")
    keys["nails"] = {name: {key: anchor[key] for key in own} for name, anchor in keys.pop("anchors").items()}
    crane = {"point": [between(rng, 1.5, 3), 0], "fy": -between(rng, 10, 40), "width": 0.8}
    keys["loads"] = keys.get("loads", {}) | {"crane": crane}
    keys["phases"].insert(-1, {"name": "crane", "activate": ["crane"]})
    return keys


def embankment(rng):
    """Half of one, in two lifts on soft clay. Some have drains, and some a block of grouted clay under the toe."""
    depth, height, batter = between(rng, 4, 10), between(rng, 2, 5), rng.choice([2, 2.5, 3])
    crest, middle = between(rng, 4, 8), round(height / 2, 2)
    shoulder, toe = round(crest + batter * (height - middle), 2), round(crest + batter * height, 2)
    clay, right, block = _soft_clay(rng, height), round(toe + 2.5 * depth), rectangle(shoulder, -1.5, toe + 1, 0)
    ground = [[0, -depth], [right, -depth], [right, 0], *block[2::-1], block[3], [0, 0]]
    polygons = {"ground": ground, "block": block, "lift-1": [[0, 0], [toe, 0], [shoulder, middle], [0, middle]]}
    polygons["lift-2"] = [[0, middle], [shoulder, middle], [crest, height], [0, height]]
    keys = {
        "materials": {"clay": clay, "fill": site_soil(rng, height, ("sand", "silt"), least_cohesion=2), "grout": GROUT},
        "regions": {
            name: {"material": "fill" if "lift" in name else "clay", "polygon": one} for name, one in polygons.items()
        },
        "water": {"level": -rng.choice([0, 1])},
        "points": {"centre": [0, 0], "deep": [crest / 2, -depth / 2]},
    }
    prepare = {"name": "prepare", "materials": {"block": "grout"}} if rng.random() < 0.4 else {"name": "prepare"}
    if rng.random() < 0.4:
        places = (round(share * shoulder, 2) for share in (0.15, 0.5, 0.85))
        keys["drains"] = {
            f"drain-{n}": {"line": [[x, 0], [x, round(-0.8 * depth, 2)]]} for n, x in enumerate(places, start=1)
        }
        prepare["activate"] = list(keys["drains"])
    days, base = _days(clay, depth), {"open": rng.choice([[], ["base"]])}
    phases = [
        {"name": "initial", "type": "k0", "deactivate": ["lift-1", "lift-2"]},
        prepare,
        _wait("lift-1", between(rng, 0.02, 0.2) * days) | base | {"activate": ["lift-1"]},
        _wait("pause", between(rng, 0.05, 0.5) * days) | base,
        _wait("lift-2", between(rng, 0.02, 0.2) * days) | base | {"activate": ["lift-2"]},
        {"name": "settle", "type": "consolidation", "until_pressure": 2} | base,
    ]
    return keys | {"phases": [*phases, safety(rng) | {"from": "lift-2"}]}


def swelling_cut(rng):
    """Dug undrained in stiff clay, and left. Many fail in time."""
    height, run = between(rng, 4, 9), rng.choice([0.7, 1, 1.5, 2])
    clay = _soft_clay(rng, height / 3) | {"K0": between(rng, 0.7, 1.2), "POP": 150}
    left, foot, right = -round((run + 2) * height), -round(run * height, 2), round(2.5 * height)
    ground = [[left, -2 * height], [right, -2 * height], [right, 0], [0, 0], [foot, -height], [left, -height]]
    polygons = {"ground": ground, "pit": [[left, -height], [foot, -height], [0, 0], [left, 0]]}
    return {
        "materials": {"clay": clay},
        "regions": {name: {"material": "clay", "polygon": polygon} for name, polygon in polygons.items()},
        "water": {"level": -round(1.1 * height, 2)},
        "points": {"street": [height / 2, 0], "floor": [left, -height]},
        "phases": [
            {"name": "initial", "type": "k0"},
            {"name": "dig", "deactivate": ["pit"]},
            _wait("swell", between(rng, 0.02, 1) * _days(clay, height)),
            safety(rng),
        ],
    }


def wall_in_lifts(rng):
    """A wall case with some of: undrained clay below, a wall that rises, a prop, compaction and a slope in front."""
    keys = wall(rng, [GRAVITY, CANTILEVER])
    height, own = keys["wall"]["height"], keys["wall"]
    keys.pop("seismic", None)
    keys["backfill"] |= {"lifts": rng.choice([2, 3])}
    if rng.random() < 0.5:
        keys["materials"]["ground"] = clay = _soft_clay(rng, 4 * height) | {"POP": 20 * height}
        keys["materials"]["fill"]["permeability"] = 1
        own["construction"] = "undrained"
        keys["backfill"] |= rng.choice([{}, {"lift_time": round(between(rng, 0.05, 0.5) * _days(clay, height), 1)}])
    if rng.random() < 0.4:
        own["rises_with_fill"] = True
    if rng.random() < 0.4:
        head = [round(own["toe"] + own.get("front_batter", 0), 2), height]
        keys["anchors"] = {"prop": {"line": [head, [head[0] - 5, height]], "fixed_end": True, "EA": 2e5}}
        own[rng.choice(["props", "temporary_props"])] = ["prop"]
    if rng.random() < 0.5:
        keys["backfill"]["compaction"] = between(rng, 15, 60)
    if rng.random() < 0.4:
        keys["subsoil"] |= {"slope": -between(rng, 5, 14), "slope_length": height, "berm": rng.choice([0, 1])}
    return keys


def _soft_clay(rng, height):
    k = rng.choice([1e-4, 1e-3])
    return soil(rng, height, ("clay",)) | {"drainage": "undrained-a", "permeability": [rng.choice([1, 3]) * k, k]}


def _days(clay, depth):
    """About those in which a layer this deep consolidates."""
    return depth**2 * 10 / (clay["permeability"][1] * clay.get("E", clay.get("E50")))


def _wait(name, days):
    return {"name": name, "type": "consolidation", "time": round(days, 2)}
