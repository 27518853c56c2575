"""Random edits to the results in a project file."""

import json
from copy import deepcopy

import numpy as np

_ODD = (
    None, True, 0, -1, 0.5, 1e308, -1e29, 1e-320, 10**400, float("nan"), float("inf"), "", "x",
    "\ud800", "\x00=1", "x" * 40_000, [], {}, [[1]], {"a": {"b": 1}}, ["x"], "run.json",
)  # fmt: skip


def damaged(attachments, chance, edits=1):
    changed = dict(attachments)
    for _ in range(edits):
        kind = ".json" if chance.random() < 0.75 else ".f64"
        name = chance.choice(sorted(name for name in attachments if name.endswith(kind)))
        data = attachments[name]
        if chance.random() < 0.1:
            changed[name] = chance.choice([b"", data[:-3], data[:-8], data * 2, b"[" * 5000])
        elif kind == ".json":
            changed[name] = json.dumps(_json(json.loads(data), chance, [*attachments])).encode()
        else:
            values = np.frombuffer(data, "<f8").copy()
            where = chance.choice([chance.randrange(len(values)), slice(None)])
            values[where] = chance.choice([0, 1, -1, 1.5, 1e-9, 1e29, 1e308, np.nan, np.inf])
            changed[name] = values.tobytes()
    return changed


def _json(value, chance, names):
    if not (value and isinstance(value, dict | list)) or chance.random() < 0.05:
        return deepcopy(chance.choice([*_ODD, chance.choice(names)]))
    key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if (roll := chance.random()) < 0.1:
        del value[key]
    elif roll < 0.15 and isinstance(value, dict):
        value[chance.choice(["x", "schedule", "earlier", "sizes", "error"])] = value[key]
    else:
        value[key] = _json(value[key], chance, names)
    return value
