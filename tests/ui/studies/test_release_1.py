"""A study that release 1 left half finished."""

import pytest

from h2desk.saved import Saved
from h2desk.studies.outcomes import restored
from h2desk.studies.plan import plan
from support.stepping import finish, step
from support.studies import TARIFF, study, with_studies
from support.window import click, plant

SWEEP = study(id="sweep", axes={TARIFF: [1, 2, 3, 4]})
PROJECT = with_studies(plant(), SWEEP)
OLD = {"figures": {"lcoh_eur_per_kg": 99.0}}


@pytest.fixture
def opened(stepped, make_window):
    def make(*cases):
        saved = dict(zip(plan(PROJECT, SWEEP).keys, cases, strict=False))
        (window := make_window()).document.open(Saved(PROJECT, None, {"sweep": saved}))
        window.document.go_to("studies")
        return window.document, window.workspace.page("studies").panel

    return make


@pytest.mark.parametrize("second", [OLD, {"error": "The time limit was reached."}])
def test_run_again_runs_every_case(opened, second):
    document, panel = opened(OLD, second)
    assert panel.run_button.text() == "Run again"
    click(panel.run_button)
    finish(document)
    outcomes = restored(document.study_results["sweep"]).values()
    assert len(outcomes) == 4 and not any(one.from_release_1 or one.error for one in outcomes)


def test_after_a_cancel_it_resumes_with_the_old_cases_among_the_rest(opened):
    document, panel = opened(OLD, OLD)
    click(panel.run_button)
    step(document.jobs.active[0])
    click(panel.run_button)
    assert "from release 1" in panel.estimate.text() and panel.run_button.text() == "Resume"
    click(panel.run_button)
    finish(document)
    assert "4 of 4" in panel.status.text() and "release 1" not in panel.estimate.text()
