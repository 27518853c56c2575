"""Random walks through the window. H2DESK_SEEDS=100:50 takes 50 others.

After each step, what is shown, exported and saved must belong to the inputs that it claims, and
all finished work must still be there. The walk keeps its own account of that work, by `facts`.
"""

import random

import pytest

from h2desk.project.edit import with_series
from h2desk.project.paths import in_scenario, with_value
from h2desk.results.run import run
from h2desk.studies.plan import plan
from h2desk.ui import current, loading
from h2desk.ui.document import RUNNING
from h2desk.ui.studies.panel import CASES
from support.projects import series
from support.seeds import seeds
from support.stepping import step
from support.studies import TARIFF, study, with_studies
from support.window import choose_scenario, click, field, long_lived, rename_series, type_into

STEPS = 60
SWEEP = study(id="sweep", name="Sweep", axes={TARIFF: [0, 5]}, description="first")
PROJECT = with_studies(long_lived(), SWEEP)
PRICES = (PROJECT.series["price"], series([30, 59, 80] * 2920))
ENTRIES = {
    "name": ("One", "Two"),
    "finance.tax_percent": ("0", "25"),
    "finance.inflation_percent": ("2", "5"),
    "finance.lifetime_years": ("3", "2"),
    "offtakes.buyer.price_eur_per_kg": ("3", "4"),
}

_figures = {}


def facts(project, scenario):
    """What decides the first year's schedule, the later years' too, and the figures too."""
    seen = in_scenario(project, scenario)
    first = (
        seen.electrolyser.capacity_mw,
        seen.offtakes[0].price_eur_per_kg,
        seen.grid.import_tariff_eur_per_mwh,
        seen.series[seen.market.price_series].values[0],
    )
    life = (*first, seen.finance.inflation_percent, seen.finance.lifetime_years)
    return first, life, (*life, seen.finance.tax_percent)


def true_figures(project, scenario, is_estimate=False):
    key = facts(project, scenario)[2], is_estimate
    if key not in _figures:
        later_years = "estimated" if is_estimate else "dispatched"
        _figures[key] = run(with_value(project, "timeline.later_years", later_years), scenario)
        _figures[key] = _figures[key].figures()
    return pytest.approx(_figures[key], abs=1e-6)


def require_true(result):
    assert result.figures() == true_figures(result.project, result.scenario, result.is_estimate)


class Walk:
    def __init__(self, seed, window, dialogs, folder, monkeypatch):
        self.random, self.window, self.document = random.Random(seed), window, window.document
        self.dialogs, self.folder, self.monkeypatch = dialogs, folder, monkeypatch
        self.first_years, self.lives, self.cases = set(), set(), set()
        self.asked, self.studied, self.has_run, self.count = {}, {}, False, 0

    def press(self, action, *answers, path=None):
        self.dialogs.answers, self.dialogs.paths = list(answers), [path] * bool(path)
        self.window.menus.actions[action].trigger()

    @property
    def inputs(self):
        return facts(self.document.project, self.document.scenario)

    @property
    def studies(self):
        self.document.go_to("studies")
        return self.window.workspace.page("studies")

    def edit(self):
        path = self.random.choice(list(ENTRIES))
        type_into(field(self.window, path), self.random.choice(ENTRIES[path]))

    def import_prices(self):
        project = self.document.project
        prices = self.random.choice(PRICES)
        self.document.edit(with_series(project, project.market.price_series, prices), "import")

    def rename(self):
        old = self.document.project.market.price_series
        rename_series(self.window, self.monkeypatch, old, f"prices {self.count}")

    def undo(self):
        self.press("undo")

    def redo(self):
        self.press("redo")

    def switch(self):
        choose_scenario(self.window, self.random.choice(["Base", "Big"]))

    def start(self):
        self.press("run")

    def cancel(self):
        self.press("cancel")

    def advance(self):
        if not self.document.jobs.active:
            return
        job = self.random.choice(self.document.jobs.active)
        if job.title.startswith("Exporting"):
            path, result, _ = job._call[1]
            wanted, must_be_whole = self.asked[path]
            assert facts(result.project, result.scenario)[2] == wanted
            assert not (must_be_whole and result.is_estimate)
            require_true(result)
            job.messages = [("done", None)]
        kind, value = step(job)
        assert kind != "failed", value
        if job.title == RUNNING:
            self.note_run(value)
        elif job in self.studied and kind == "partial":
            self.cases |= {self.studied[job][key] for key in value}

    def wait(self):
        while self.document.jobs.active:
            self.advance()
            self.check()

    def try_and_undo(self):
        """Single moves would seldom line up to a finished run on both sides of an edit."""
        for move in (self.start, self.wait, self.edit, self.start, self.wait, self.undo):
            move()
            self.check()

    def export_and_move_on(self):
        for move in (self.edit, self.export, self.undo, self.switch, self.wait):
            move()
            self.check()

    def note_run(self, result):
        first, life, _ = facts(result.project, result.scenario)
        self.has_run = True
        self.first_years.add(first)
        self.lives |= set() if result.is_estimate else {life}

    def cases_of(self, definition):
        """By key: the case's project, and what identifies it to the walk."""
        layout = plan(project := self.document.project, definition)
        projects = [case.project(project) for case in layout.cases]
        return {
            key: (one, (definition.description, facts(one, "base")[2]))
            for key, one in zip(layout.keys, projects, strict=True)
        }

    def run_study(self):
        panel, before = self.studies.panel, set(self.document.jobs.active)
        if panel.study:
            click(panel.run_button)
        for job in set(self.document.jobs.active) - before:
            self.studied[job] = {key: own for key, (_, own) in self.cases_of(panel.study).items()}

    def add_or_remove_study(self):
        if self.document.project.studies:
            click(self.studies.remove_button)
        else:
            self.studies._add({**dict(SWEEP), "description": f"step {self.count}"})

    def view_case(self):
        if (panel := self.studies.panel).study:
            panel.tabs.setCurrentIndex(CASES)
            panel.cases.selectRow(self.random.randrange(2))
            click(panel.open_button)

    def export(self):
        path, shown = self.folder / f"{self.count}.csv", self.document.result
        if shown and self.random.random() < 0.3:
            answer = "Export those shown" if self.document.is_stale else "Export the estimate"
            self.asked[path] = facts(shown.project, shown.scenario)[2], False
        else:
            is_coming = self.document.is_running_these_inputs
            answer = "Wait, then export" if is_coming else "Run, then export"
            self.asked[path] = self.inputs[2], True
        self.press("csv", answer, path=path)

    def nearly_close(self):
        if self.document.is_modified:
            jobs = list(self.document.jobs.active)
            self.press("quit", *["Stop"] * bool(jobs), "Cancel")
            assert self.window.isVisible() and self.document.jobs.active == jobs

    def save(self):
        self.press("save", path=self.folder / "walk.h2p")
        assert not self.document.is_modified

    def reopen(self):
        """Saves only if the window asks. The file has one run, and no undo history."""
        document = self.document
        if not document.path:
            self.save()
        project, last = document.project, document.saved().result
        was_asked = document.is_modified
        self.press("open", *["Stop"] * document.jobs.is_busy, "Save", path=document.path)
        assert document.project == project and not document.undo_stack.count()
        kept = document.saved().result
        self.first_years, self.lives = set(), set()
        if last and was_asked:
            first, life, _ = facts(last.project, last.scenario)
            assert facts(kept.project, kept.scenario)[0] == first
            self.first_years.add(first)
            self.lives |= set() if last.is_estimate else {life}
        if kept:
            self.note_run(kept)

    def check(self):
        document, (first, life, all_inputs) = self.document, self.inputs
        result = document.result
        is_updating = "being updated" in document.stale_text
        is_case = "a case of the study" in document.stale_text
        assert document.saved().result or not self.has_run
        if result:
            require_true(result)
        if result and not document.is_stale:
            assert (result.project, result.scenario) == (document.project, document.scenario)
        if result and result.project.grid.import_tariff_eur_per_mwh:
            assert is_case or is_updating
        if not (is_case or is_updating):
            assert first not in self.first_years or (result and not document.is_stale)
            assert life not in self.lives or not result.is_estimate
        if self.window.workspace.current in ("overview", "results"):
            assert self.window.workspace.stale.isVisible() == document.is_stale
        for definition in document.project.studies:
            saved = document.study_results.get(definition.id, {})
            for key, (project, own) in self.cases_of(definition).items():
                assert (key in saved) == (own in self.cases), all_inputs
                assert key not in saved or saved[key]["figures"] == true_figures(project, "base")


MOVES = {
    Walk.advance: 8, Walk.edit: 5, Walk.start: 3, Walk.undo: 3, Walk.redo: 2, Walk.switch: 2,
    Walk.wait: 3, Walk.try_and_undo: 2, Walk.run_study: 4, Walk.export: 2, Walk.reopen: 2,
    Walk.add_or_remove_study: 1, Walk.cancel: 1, Walk.view_case: 1.5, Walk.rename: 1,
    Walk.import_prices: 1, Walk.save: 1, Walk.nearly_close: 1, Walk.export_and_move_on: 2,
}  # fmt: skip


@pytest.mark.parametrize("seed", seeds(3))
def test_nothing_is_lost_or_mislabelled(seed, stepped, make_window, dialogs, tmp_path, monkeypatch):
    monkeypatch.setattr(loading, "_QUICK_BYTES", 1 << 30)
    if seed % 3 == 2:  # as if it were a long timeline
        monkeypatch.setattr(current, "_MOST_STEPS_AT_ONCE", 10)
    walk, errors = Walk(seed, make_window(PROJECT), dialogs, tmp_path, monkeypatch), []
    walk.document.failed.connect(errors.append)
    walk.run_study()
    walk.wait()
    for walk.count in range(STEPS):
        (move,) = walk.random.choices(list(MOVES), list(MOVES.values()))
        print(walk.count, move.__name__)
        move(walk)
        walk.check()
        assert not errors
    walk.wait()
    walk.start()
    walk.wait()
    assert not (walk.document.is_stale or walk.document.result.is_estimate)
