"""Turns pydantic's findings into one message that names the field and the remedy."""

from collections.abc import Mapping
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from h2desk.errors import InputError
from h2desk.project.fields import FieldError, FieldSpec, Inputs, field_specs

Model = TypeVar("Model", bound=Inputs)


def validated(
    model: type[Model], values: Mapping[str, Any], path: str = "", title: str = ""
) -> Model:
    """Build `model`, which sits at `path` and is called `title`, or raise `InputError`."""
    try:
        return model.model_validate(values)
    except ValidationError as failure:
        error = failure.errors()[0]
    location = list(error["loc"])
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, FieldError):
        location.append(cause.field)
    spec, names = _locate(model, location)
    where = ".".join(filter(None, [path, *names]))
    if isinstance(cause, ValueError):
        remedy = str(cause)
    elif error["type"] == "extra_forbidden":
        remedy = "This release has no such input. Remove it."
    elif spec:
        remedy = f"{_shown(error['input'])} is not allowed. {allowed(spec)}"
    else:
        remedy = f"{error['msg']}."
    label = ", ".join(filter(None, [title, spec.declared.label if spec else ""]))
    raise InputError(f"{label} ({where}): {remedy}" if label else f"{where}: {remedy}", where)


def _shown(value: Any) -> str:
    if value is None or value == "":
        return "An empty value"
    return f"{value:,.12g}" if isinstance(value, float) else repr(value)[:60]


def _locate(model: Any, location: list[Any]) -> tuple[FieldSpec | None, list[str]]:
    names: list[str] = []
    for part in location:
        names.append(str(part))
        if isinstance(part, int) or not (isinstance(model, type) and issubclass(model, Inputs)):
            continue
        if part in field_specs(model):
            return field_specs(model)[part], names
        if part in model.model_fields:
            annotation = model.model_fields[part].annotation
            model = next(iter(get_args(annotation)), annotation)
    return None, names


def allowed(spec: FieldSpec) -> str:
    """A sentence that says what a field accepts."""
    declared = spec.declared
    if declared.choices:
        return f"Choose one of: {', '.join(map(str, declared.choices))}."
    if spec.kind not in ("number", "integer"):
        return {
            "switch": "Give true or false.",
            "table": f"Give rows of numbers: {' and '.join(declared.columns)}.",
            "numbers": "Give a list of numbers.",
            "references": "Give a list of ids.",
        }.get(spec.kind, "Give text of at most 5,000 characters.")
    grouping = "," if declared.unit else ""
    low, high = declared.limits
    noun = "a whole number" if spec.kind == "integer" else "a number"
    span = f"from {low:{grouping}.15g} to {high:{grouping}.15g} {declared.unit}".rstrip()
    return f"Give {noun} {span}."
