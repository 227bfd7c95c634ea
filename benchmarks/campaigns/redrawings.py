"""Ways to draw a general case again that change no physics.

Each takes the keys of a case and returns new ones, which are equal if it finds nothing to redraw. The pieces of an
item `name` are called `name~1`, `name~2` and so on, and `whole` gives the name back.
"""

from copy import deepcopy

import numpy as np
import shapely
from shapely.ops import split, substring

SHARE = 0.43  # of a line, where it is split: clear of whatever meets it at a half or a third
PEAT = {"model": "mohr-coulomb", "unit_weight": 12, "E": 1000, "nu": 0.3, "c": 2, "phi": 15}
_LINES = ("loads", "heads", "interfaces", "plates", "anchors", "geogrids", "piles", "nails", "drains")


def whole(name):
    return name.partition("~")[0]


def split_regions(case):
    """Along one slanting line, through the end of the first structure or interface, or else the middle."""
    lines = [item["line"] for table in ("piles", "plates", "interfaces") for item in case.get(table, {}).values()]
    body = _body(case)
    through = np.array(lines[0][-1] if lines else body.centroid.coords[0])
    knife = shapely.LineString(through + body.length * np.array([[-0.8, -0.6], [0.8, 0.6]]))

    def pieces(region):
        parts = split(shapely.Polygon(region["polygon"]), knife).geoms
        return [region | {"polygon": _corners(part)} for part in parts if part.area > 1e-9]

    return _in_pieces(case, "regions", pieces)


def split_plates(case):
    def pieces(plate):
        hinges = ([end] if end in plate.get("hinges", []) else [] for end in ("start", "end"))
        return [piece | {"hinges": own} for piece, own in zip(_two_lengths(plate), hinges, strict=True)]

    return _in_pieces(case, "plates", pieces)


def split_interfaces(case):
    return _in_pieces(case, "interfaces", _two_lengths)


def split_phases(case):
    """A staged phase that only adds loads applies them in two halves. Any other is followed by an empty one.

    A time in which nothing changes passes in two parts.
    """

    def halves(load):
        return 2 * [
            load | {key: np.divide(load[key], 2).tolist() for key in load.keys() & {"pressure", "qx", "qy", "fy"}}
        ]

    case = _in_pieces(case, "loads", halves)
    return case | {"phases": [piece for phase in case["phases"] for piece in _two_phases(phase, case.get("loads", {}))]}


def add_idle_region(case):
    """It lies on the whole surface, so it touches every plate and interface that ends there, and is never active."""
    body, (first, *later) = _body(case), case["phases"]
    left, bottom, right, top = np.round(body.bounds, 4)
    cover = shapely.box(left, bottom, right, top + (top - bottom) / 5).difference(body)
    return case | {
        "materials": case["materials"] | {"peat": PEAT},
        "regions": case["regions"] | {"idle": {"material": "peat", "polygon": _corners(cover.simplify(1e-4))}},
        "phases": [first | {"deactivate": [*first.get("deactivate", []), "idle"]}, *later],
    }


def move_far_side(case):
    """The right side moves out by a third of the width. A head on it stays, since it sets the pore pressures."""
    left, _, right, _ = _body(case).bounds

    def move(x, y):
        return [round(x + (right - left) / 3, 1) if abs(x - right) < 1e-3 else x, y]

    return _moved(case, move, ("loads",))


def mirror(case):
    """For cases with no kh, and with the same support on both sides."""
    case = _moved(case, lambda x, y: [0 - x, y], _LINES)
    case["points"] = {name: [0 - x, y] for name, (x, y) in case["points"].items()}
    for load in case.get("loads", {}).values():
        load |= {key: np.subtract(0, load[key]).tolist() for key in load.keys() & {"qx", "fx", "moment"}}
    levels = [(case.get("water", {}), "level"), *((phase, "water") for phase in case["phases"])]
    levels += [(own, name) for phase in case["phases"] for own in [phase.get("region_water", {})] for name in own]
    for table, key in levels:
        if isinstance(table.get(key), list):
            table[key] = [[0 - x, y] for x, y in reversed(table[key])]
    return case


def refine(case):
    mesh = case.get("mesh", {})
    return case | {"mesh": mesh | {"coarseness": 0.7 * mesh.get("coarseness", 1)}}


def _body(case):
    """All the regions as one polygon. Each is a little swollen, to close the cracks that round-off leaves."""
    polygons = [shapely.Polygon(region["polygon"]) for region in case["regions"].values()]
    return shapely.union_all(shapely.buffer(polygons, 1e-8, join_style="mitre"))


def _corners(polygon):
    return np.round(polygon.exterior.coords[:-1], 6).tolist()


def _two_lengths(item):
    line = shapely.LineString(item["line"])
    parts = (substring(line, *span, normalized=True) for span in ((0, SHARE), (SHARE, 1)))
    return [item | {"line": np.round(part.coords, 6).tolist()} for part in parts]


def _two_phases(phase, loads):
    """The second keeps the name, so that the phases after it start from the end of both."""
    if "time" in phase and phase.keys() <= {"name", "type", "time", "open"}:
        first = phase | {"name": f"{phase['name']}~1", "time": SHARE * phase["time"]}
        return [first, phase | {"time": (1 - SHARE) * phase["time"]}]
    if phase.get("type", "staged") != "staged":
        return [phase]
    first = phase | {"name": f"{phase['name']}~1"}
    second = {key: phase[key] for key in ("name", "ignore_undrained") if key in phase}
    added = phase.get("activate", [])
    if phase.keys() - second.keys() == {"activate"} and all(name in loads for name in added):
        return [first | {"activate": added[::2]}, second | {"activate": added[1::2]}]
    return [first, second]


def _in_pieces(case, table, pieces):
    """With each item of the table replaced by its `pieces`, which the phases switch together."""
    if table not in case:
        return case
    made = {
        name: {f"{name}~{number}": piece for number, piece in enumerate(pieces(item), start=1)}
        for name, item in case[table].items()
    }
    case = deepcopy(case) | {table: {name: piece for own in made.values() for name, piece in own.items()}}
    for phase in case["phases"]:
        for key in phase.keys() & ({"full_strength"} if table == "interfaces" else {"activate", "deactivate"}):
            phase[key] = [piece for name in phase[key] for piece in made.get(name, [name])]
        for key in phase.keys() & {"region_water", "materials", "compaction"} if table == "regions" else ():
            phase[key] = {piece: value for name, value in phase[key].items() for piece in made[name]}
    return case


def _moved(case, move, tables):
    """With `move` applied to the corners of the regions, and to the lines in these tables."""
    case = deepcopy(case)
    for table, key in (("regions", "polygon"), *((table, "line") for table in tables)):
        for item in case.get(table, {}).values():
            item.update({"point": move(*item["point"])} if "point" in item else {key: [move(*at) for at in item[key]]})
    return case
