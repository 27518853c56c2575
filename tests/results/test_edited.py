"""Results that were edited in the file give no traceback, and nothing planted comes back."""

import json
import random
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from h2desk.examples import example
from h2desk.project.file import read_project, write_project
from h2desk.project.paths import with_value, with_values
from h2desk.reports.csv import write_csv
from h2desk.reports.workbook import write_workbook
from h2desk.results.run import run
from h2desk.saved import Saved, load, save
from h2desk.studies.outcomes import stored
from support.edits import damaged
from support.seeds import seeds
from support.studies import TARIFF, evidence_of, study, with_studies
from support.window import long_lived

FIXTURES = Path(__file__).parents[1] / "fixtures"


@cache
def bidding():
    project = with_values(
        example("day-ahead-bidding"), {"timeline.days": 3, "dispatch.forecast": "naive"}
    )
    project = with_studies(project, sweep := study(axes={TARIFF: [0, 5]}))
    return Saved(project, run(project), {"study": stored(evidence_of(project, sweep).outcomes)})


def edited(saved, path, change, member="run.json"):
    save(path, saved)
    project, attachments = read_project(path)
    change(document := json.loads(attachments[member]), attachments)
    write_project(path, project, attachments | {member: json.dumps(document).encode()})
    return load(path)


@pytest.mark.parametrize(
    "claim",
    [
        {"gap_percent": 0.0},
        {"informed_profit_eur": 1e9},
        {"method": "Planted"},
        {"notes": ["Planted"]},
        {"from_release_1": True},
        {"forecast_eur_per_mwh": None},
    ],
)
def test_a_planted_claim_is_dropped_and_the_rest_worked_out_anew(claim, tmp_path):
    saved = edited(bidding(), tmp_path / "a.h2p", lambda run, _: run["timeline"].update(claim))
    true, schedule = bidding().result, saved.result.schedule
    expected = {k: v for k, v in true.figures().items() if k != "foresight_cost_eur"}
    assert saved.result.figures() == expected and not schedule.from_release_1
    assert np.array_equal(schedule.threshold_eur_per_mwh, true.schedule.threshold_eur_per_mwh)
    assert "Planted" not in str([schedule.method, saved.result.notes])
    assert "changed outside h2desk" in saved.notes[0] and saved.notes[0] in saved.result.notes


def test_a_planted_forecast_is_worked_out_anew(tmp_path):
    def plant(run, attachments):
        name = run["timeline"]["forecast_eur_per_mwh"]
        attachments[name] = bytes(len(attachments[name]))

    saved, key = edited(bidding(), tmp_path / "a.h2p", plant), "forecast_mae_eur_per_mwh"
    assert saved.notes and saved.result.figures()[key] == bidding().result.figures()[key]


def test_json_that_is_only_laid_out_otherwise_loses_nothing(tmp_path):
    saved = edited(bidding(), tmp_path / "a.h2p", lambda *_: None)
    assert not saved.notes and saved.result.figures() == bidding().result.figures()


def test_broken_json_is_named_with_its_line(tmp_path):
    write_project(tmp_path / "a.h2p", bidding().project, {"run.json": b'{\n"scenario": 1,\n}'})
    assert "results/run.json at line " in load(tmp_path / "a.h2p").notes[0]


def test_later_years_are_kept_only_if_they_pass_the_audit(tmp_path):
    whole = Saved(project := long_lived(), run(project))
    saved = edited(whole, tmp_path / "a.h2p", lambda run, _: run["later"][0].update(method="x"))
    assert saved.result.figures()["npv_eur"] == whole.result.figures()["npv_eur"]
    saved = edited(whole, tmp_path / "a.h2p", lambda run, _: run["later"].pop())
    assert saved.result.is_estimate and saved.notes


def test_a_planted_figure_of_a_study_is_dropped(tmp_path):
    def plant(studies, _):
        next(iter(studies[0]["cases"].values()))["figures"]["gap"] = 0

    saved = edited(bidding(), tmp_path / "a.h2p", plant, "studies.json")
    assert saved.result and not saved.study_results and "the study 'Study'" in saved.notes[0]


@pytest.mark.parametrize("seed", seeds(3))
@pytest.mark.parametrize("source", ["now", "stale", "format-1", "release-1/bidding"])
def test_any_edit_opens_and_exports(source, seed, tmp_path):
    path, chance, opened = FIXTURES / f"{source}.h2p", random.Random(seed), 0
    if not path.exists():
        now = bidding()
        project = with_value(now.project, TARIFF, 7) if source == "stale" else now.project
        save(path := tmp_path / "whole.h2p", Saved(project, now.result, now.study_results))
    project, attachments = read_project(path)
    true = load(path).result.figures()
    for edits in [0, *[1] * 12, 2, 3]:
        write_project(tmp_path / "a.h2p", project, damaged(attachments, chance, edits))
        saved = load(tmp_path / "a.h2p")
        assert saved.project == project and (saved.result or saved.notes)
        save(tmp_path / "again.h2p", saved)
        if saved.result:
            for key in ("gap", "foresight_cost_eur", "forecast_mae_eur_per_mwh"):
                assert saved.result.figures().get(key) in (None, true.get(key))
            write_csv(tmp_path / "a.csv", saved.result)
            if (opened := opened + 1) in (2, 3):  # it is slow
                write_workbook(tmp_path / "a.xlsx", saved.result, saved.study_results)
    assert opened
