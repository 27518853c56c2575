"""The schedules of a run as JSON and arrays, for the project file."""

import hashlib
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from h2desk.components.schedule import Schedule
from h2desk.results.life import Life

_FORMAT_1_ARRAYS = {
    "state": "electrolyser.state",
    "stack_mw": "electrolyser.stack_mw",
    "idle_mw": "electrolyser.idle_mw",
    "production_kg_per_hour": "electrolyser.kg_per_hour",
    "degradation": "electrolyser.degradation",
    "compressor_mw": "compressor.mw",
    "level_kg": "storage.level_kg",
    "claimed_mwh": "certification.matched_mwh",
}


def packed(life: Life, attachments: dict[str, bytes]) -> dict[str, Any]:
    """Each array becomes an attachment, and its name stands in its place. Equal ones share it."""

    def pack(value: Any) -> Any:
        if isinstance(value, Schedule):
            return {field.name: pack(getattr(value, field.name)) for field in fields(value)}
        if isinstance(value, Mapping):
            return {key: pack(part) for key, part in value.items()}
        if isinstance(value, np.ndarray):
            data = value.astype("<f8").tobytes()
            attachments[name := f"{hashlib.sha256(data).hexdigest()[:24]}.f64"] = data
            return name
        return value

    return {"timeline": pack(life.first), "later": [*map(pack, life.later)], "life": life.key}


def is_from_release_1(run: Mapping[str, Any]) -> bool:
    return "schedule" in run


def unpacked(run: Mapping[str, Any], attachments: Mapping[str, bytes]) -> Life:
    def unpack(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: unpack(part) for key, part in value.items()}
        if isinstance(value, str):
            return np.frombuffer(attachments[value], "<f8")
        return value if value is None or isinstance(value, bool) else float(value)

    def schedule(stored: dict[str, Any]) -> Schedule:
        texts = {"method": str(stored["method"]), "notes": tuple(map(str, stored["notes"]))}
        values = {name: unpack(value) for name, value in stored.items() if name not in texts}
        read = Schedule(**{**values, **texts})
        return read.with_arrays({"electrolyser.state": read.state.astype(np.int64)})

    if is_from_release_1(run):
        return Life(schedule(_from_format_1(run["schedule"])))
    return Life(schedule(run["timeline"]), tuple(map(schedule, run["later"])), str(run["life"]))


def _from_format_1(stored: dict[str, Any]) -> dict[str, Any]:
    """Format 1 had a field for each array."""
    rest = dict(stored)
    arrays = {new: rest.pop(old) for old, new in _FORMAT_1_ARRAYS.items()}
    for old, new in (("delivered_kg_per_hour", "kg_per_hour"), ("curtailed_mw", "curtailed_mw")):
        arrays |= {f"{path}.{new}": member for path, member in rest.pop(old).items()}
    arrays = {name: member for name, member in arrays.items() if member}
    return {**rest, "arrays": arrays, "from_release_1": True}
