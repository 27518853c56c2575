from pathlib import Path

import pytest

from h2desk.saved import load
from h2desk.studies.findings import findings
from h2desk.studies.findings.evidence import Evidence
from h2desk.studies.outcomes import restored, stored
from h2desk.studies.plan import plan
from h2desk.studies.scheduler import run_study
from h2desk.studies.sweep import records
from support.lives import estimated_life, short_life, whole_life
from support.studies import TARIFF, evidence_of, study

RELEASE_1 = Path(__file__).parents[1] / "fixtures" / "format-1.h2p"


@pytest.mark.parametrize(("estimate", "alone"), [(False, whole_life), (True, estimated_life)])
def test_a_study_uses_the_whole_life_unless_it_asks_for_the_estimate(estimate, alone):
    evidence = evidence_of(short_life(), study(axes={TARIFF: [0]}, estimate=estimate))
    (row,) = records(evidence.plan, restored(stored(evidence.outcomes)))
    assert (row["estimate"], row["npv_eur"]) == (estimate, alone().figures()["npv_eur"])
    found = findings(evidence)
    assert ("untick" in found.estimate) == bool(found.estimate) == estimate
    assert not any("timeline.later_years" in note for note in found.notes)


def test_a_mix_of_cases_says_which_are_estimates():
    axes = {"timeline.later_years": ["dispatched", "estimated"]}
    evidence = evidence_of(short_life(), study(axes=axes))
    assert "an estimate in 1 of 2 cases" in findings(evidence).estimate
    assert evidence.case_table().column("LCOH and returns").cells() == ["Whole life", "Estimate"]


def test_cases_of_release_1_show_as_estimates_and_never_mix_with_new_ones():
    saved = load(RELEASE_1)
    layout = plan(saved.project, saved.project.studies[0])
    old, (first, second) = restored(saved.study_results[layout.study.id]), layout.keys
    assert "from release 1" in findings(Evidence(layout, old)).estimate
    assert all(row["estimate"] for row in records(layout, old))
    assert list(layout.remaining({first: old[first]})) == [first, second]
    assert list(layout.remaining({**old, first: run_study(layout, workers=1)[first]})) == [second]
