"""Fingerprints that say when a schedule still belongs to the inputs."""

import hashlib
import json
from typing import Any

from h2desk.project.model import BASE, Project
from h2desk.project.paths import in_scenario, inputs, series_inputs
from h2desk.project.support import INVESTMENT_SCHEMES

_FINANCIAL = ("finance.", "capex.", "opex.")


def dispatch_key(project: Project, scenario: str = BASE) -> str:
    """A fingerprint of all that can change the schedule. Equal keys may share one."""
    seen = in_scenario(project, scenario)
    parts: list[Any] = [_dispatch_inputs(seen)]
    if any(ppa.pricing == "fair" for ppa in seen.ppas):
        parts += [_dispatch_inputs(in_scenario(project, id)) for id in project.scenario_titles]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _dispatch_inputs(project: Project) -> list[Any]:
    investment = [f"supports.{s.id}." for s in project.supports if s.scheme in INVESTMENT_SCHEMES]
    ignored = (*_FINANCIAL, *investment)
    parts: list[Any] = [
        (field.path, field.value)
        for field in inputs(project)
        if field.spec.declared.affects_dispatch
        and not field.path.startswith(ignored)
        and field.applies
        and field.value != field.spec.default  # so that a later release's new inputs change no key
    ]
    parts += [
        path
        for path, _, _ in project.groups()
        if "." in path and not f"{path}.".startswith(ignored)
    ]
    used = (project.series.get(field.value) for field in series_inputs(project))
    parts += [series and series.digest for series in used]
    if project.ageing.model != "none" and project.ageing.replacement == "count":
        parts.append(project.lifetime_years)
    return parts
