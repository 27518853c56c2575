"""Writes docs/inputs.md from the field declarations: python scripts/input_reference.py"""

from pathlib import Path

from h2desk.project.fields import FieldSpec, field_specs
from h2desk.project.model import LISTS, SECTIONS, Project

PAGE = Path(__file__).parents[1] / "docs" / "inputs.md"

INTRODUCTION = """\
# Inputs

Every input of a project, with the path by which `--set`, sweeps and scenarios reach it. `ID` is
the id of a list entry, such as `wind` in `ppas.wind.capacity_mw`; it stays the same when the entry
is renamed. `python scripts/input_reference.py` writes this page from the field declarations.
"""


def allowed(spec: FieldSpec) -> str:
    declared = spec.declared
    if declared.choices:
        text = ", ".join(f"`{choice}`" for choice in declared.choices)
    elif declared.minimum is not None:
        upper = "or more" if declared.maximum is None else f"to {declared.maximum:g}"
        text = f"{declared.minimum:g} {upper}"
    elif declared.columns:
        text = f"Rows of {' and '.join(declared.columns)}"
    else:
        text = {"switch": "`true`, `false`", "series": "A series' name"}.get(spec.kind, "")
    return ", ".join(filter(None, [text, f"`none`: {declared.empty.lower()}" * spec.optional]))


def row(prefix: str, spec: FieldSpec) -> str:
    declared = spec.declared
    conditions = [
        f"`{other}` is {' or '.join(f'`{str(value).lower()}`' for value in values)}"
        for other, values in (declared.when or {}).items()
    ]
    meaning = declared.help + f" Applies if {' and '.join(conditions)}." * bool(conditions)
    label = f"{declared.label}: `{prefix}.{spec.name}`"
    return (
        f"| {' | '.join([label, declared.unit, spec.text(spec.default), allowed(spec), meaning])} |"
    )


def page() -> str:
    lines = [INTRODUCTION]
    for name, title in SECTIONS.items():
        model = LISTS[name][1] if name in LISTS else type(getattr(Project(), name))
        prefix = f"{name}.ID" if name in LISTS else name
        lines += [
            f"## {title}",
            "",
            "| Input | Unit | Default | Allowed | Meaning |",
            "|---" * 5 + "|",
        ]
        lines += [*(row(prefix, spec) for spec in field_specs(model).values()), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
