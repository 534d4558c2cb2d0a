"""A problem's document with the same plant in other units, or with its limits moved by a hair."""

import copy
from random import Random


def rescaled(document, seed):
    """Each material, and each task's batch size, counted in a unit 1e-8 to 1e4 times its own."""
    random, document = Random(seed), copy.deepcopy(document)

    def factor():
        return 10.0 ** random.choice([-8, -6, -4, -2, 0, 2, 4])

    materials = {material["name"]: factor() for material in document["materials"]}
    sizes = {task["name"]: factor() for task in document["tasks"]}
    # What adds materials up needs them in one unit. So does a quality run that fits any task.
    added = [name for tank in document["tanks"] for name in tank["materials"]]
    if document["objective"] == "production":
        added = list(materials)
    materials.update(dict.fromkeys(added, factor()))
    residues = [r["quality"] for r in document["changeovers"] if "residue" in r.get("quality", {})]
    if residues:
        sizes = dict.fromkeys(sizes, common := factor())
        for quality in residues:
            _times(quality, common, "residue")
    for material in document["materials"]:
        times = materials[material["name"]]
        _times(material, times, "initial", "capacity", "minimum", "final_min", "final_max")
        _times(material, 1 / times, "price", "purchase_price", "holding_cost")
    for row in (*document["orders"], *document["receipts"]):
        _times(row, materials[row["material"]], "amount")
        _times(row, 1 / materials[row["material"]], "price", "late_cost", "short_cost")
    for tank in document["tanks"]:
        _times(tank, materials[tank["materials"][0]], "capacity")
        _times(tank.get("holds", {}), materials[tank["materials"][0]], "amount")
    for recipe in (*document["tasks"], *document["cleanings"]):
        size = sizes.get(recipe["name"], 1)
        for flow in (*recipe.get("inputs", ()), *recipe.get("outputs", ())):
            _times(flow, materials[flow["material"]], "amount")
            _times(flow, materials[flow["material"]] / size, "fraction")
        for mode in recipe.get("runs_on", ()):
            _times(mode, size, "min_batch", "max_batch")
            _times(mode, 1 / size, "variable_cost")
        for use in recipe.get("uses", ()):
            _times(use, 1 / size, "per_size")
    for pin in document["pinned"]:
        _times(pin, sizes[pin["task"]], "size")
    return document, materials["P"] if document["objective"] == "production" else 1


def off_by_a_hair(document, seed, hair):
    """One with limits moved either way by `hair` of themselves, and one that is clearly tighter."""
    moved, tighter = copy.deepcopy(document), copy.deepcopy(document)
    random = Random(seed)
    for (row, key, inward), (other, _, _) in zip(_limits(moved), _limits(tighter), strict=True):
        way = random.choice([inward, inward, -inward, 0])
        row[key] *= 1 + way * hair
        other[key] *= 1 + inward * 1e-3 * (way == inward)
    return moved, tighter


def _limits(document):
    """Each with the sign of the change that tightens it."""
    pinned = {pin["task"] for pin in document["pinned"]}
    rows = [mode for t in document["tasks"] if t["name"] not in pinned for mode in t["runs_on"]]
    rows += document["materials"] + [tank for tank in document["tanks"] if "holds" not in tank]
    rows = [row for row in rows if row.get("min_batch", 0) != row.get("max_batch")]
    signs = dict.fromkeys(["max_batch", "capacity", "final_max"], -1)
    signs |= dict.fromkeys(["min_batch", "minimum", "final_min"], 1)
    return [(row, key, sign) for row in rows for key, sign in signs.items() if row.get(key)]


def _times(row, factor, *keys):
    row.update({key: float(f"{row[key] * factor:.12g}") for key in keys if key in row})
