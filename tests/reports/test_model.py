"""The live formulas, recalculated by LibreOffice, against the engine."""

import shutil
import subprocess

import pytest
from openpyxl import load_workbook
from pytest import approx

from h2desk.economics.lcoh import CONVENTIONS
from h2desk.economics.statement import VARIANTS, statement
from h2desk.reports.workbook import write_workbook
from support.finance import financed_plant, result_of, steady_plant

SHORT = {"timeline.days": 2}


def financed(values):
    return financed_plant({**SHORT, **values})


def steady(values):
    return steady_plant({**SHORT, **values})


def late_stack(values):
    return steady({"ageing.replacement": "hours", "ageing.replacement_eur_per_mw": 1e6, **values})


def idle(values):
    return steady({"electrolyser.capacity_mw": 0, **values})


def bare(values):
    return steady_plant({**SHORT, "finance.lifetime_years": 1, **values}, capex=[], opex=[])


CASES = {
    "as exported": (financed, []),
    "no debt": (steady, []),
    "several IRRs": (late_stack, []),
    "no output": (idle, []),
    "no cost items": (bare, []),
    "gearing": (financed, [("Gearing", 0.45, "finance.gearing_percent", 45)]),
    "capex": (
        financed,
        [
            ("CAPEX_stack", 2600, "capex.stack.amount_eur", 2600),
            ("CAPEX_old", 900, "capex.old.amount_eur", 900),
            ("CAPEX_design", 0.1, "capex.design.share_percent", 10),
            ("OPEX_lease", 90_000, "opex.lease.amount_eur", 90_000),
            ("Grant_share", 0.1, "supports.grant.share_percent", 10),
            ("Tax_credit_share", 0.2, "supports.credit.share_percent", 20),
            ("LCOH_convention", "Annuity", "finance.lcoh_convention", "annuity"),
        ],
    ),
    "tax": (
        financed,
        [
            ("Tax_rate", 0.4, "finance.tax_percent", 40),
            ("Carry_losses", "No", "finance.carry_losses", False),
            ("Depreciation_years", 2, "finance.depreciation_years", 2),
            ("Repayment", "Equal principal", "finance.repayment", "equal_principal"),
            ("Tenor", 40, "finance.tenor_years", 40),
        ],
    ),
    "sculpted to the DSCR": (
        financed,
        [
            ("Repayment", "Sculpted to a DSCR", "finance.repayment", "sculpted"),
            ("Target_DSCR", 3.5, "finance.target_dscr", 3.5),
            ("Interest_rate", 0.07, "finance.interest_percent", 7),
        ],
    ),
    "sculpted to the cap": (
        financed,
        [("Repayment", "Sculpted to a DSCR", "finance.repayment", "sculpted")],
    ),
    "free money at the start of the year": (
        financed,
        [
            ("Cash_timing", "The start of the year", "finance.cash_timing", "start_of_year"),
            ("Gearing", 0.2, "finance.gearing_percent", 20),
            ("Interest_rate", 0, "finance.interest_percent", 0),
            ("Discount_rate", 0, "finance.discount_percent", 0),
        ],
    ),
    "a negative IRR": (steady, [("Flat_price", 2.4, "offtakes.buyer.price_eur_per_kg", 2.4)]),
    "no IRR": (steady, [("Flat_price", 1, "offtakes.buyer.price_eur_per_kg", 1)]),
    "no equity": (steady, [("Gearing", 1, "finance.gearing_percent", 100)]),
}
"""A project, and edits: the workbook's name and value, then the engine's path and value."""


def named(workbook, name):
    tab, place = next(workbook.defined_names[name].destinations)
    return workbook[tab][place]


def model_sheets_of(path):
    """The other sheets would only slow LibreOffice down."""
    workbook = load_workbook(path)
    for sheet in workbook.worksheets:
        if not sheet.title.startswith("Model"):
            workbook.remove(sheet)
    return workbook


def save_edited(workbook, edits, path):
    before = {name: named(workbook, name).value for name, *_ in edits}
    for name, value, *_ in edits:
        named(workbook, name).value = value
    workbook.save(path)
    for name, value in before.items():
        named(workbook, name).value = value


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """The folder of each case's workbook, edited and then saved by LibreOffice."""
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice (libreoffice-calc) is not installed")
    folder = tmp_path_factory.mktemp("model")
    models = {}
    for case, (build, edits) in CASES.items():
        path = folder / f"{case}.xlsx"
        if build not in models:
            write_workbook(path, result_of(build({})))
            models[build] = model_sheets_of(path)
        if case != "as exported":
            save_edited(models[build], edits, path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=400)
    return folder / "out"


@pytest.mark.parametrize("case", CASES)
def test_the_formulas_match_the_engine(recalculated, case):
    build, edits = CASES[case]
    appraisal = result_of(build({path: value for _, _, path, value in edits})).appraisal
    workbook = load_workbook(recalculated / f"{case}.xlsx", data_only=True)
    for key, answer in appraisal.answers.items():
        if key != "break_even_eur_per_kg":
            live = named(workbook, f"Result_{key}").value
            number = approx(answer.value or 0, rel=1e-6, abs=1e-6)
            assert live == (answer.verdict if answer.value is None else number), key
    for place, variant in enumerate(VARIANTS.values()):
        for convention in CONVENTIONS:
            expected = appraisal.lcoh_eur_per_kg(convention, *variant) or "not defined"
            assert named(workbook, f"LCOH_{convention}_{place}").value == approx(expected)
    years = {row[0]: row[2:] for row in workbook["Model years"].values}
    for row in statement(appraisal).values():
        if row.key in ("equity", "balance"):
            assert years[row.title.removesuffix(" (added)")][: len(row.values)] == approx(
                row.values, rel=1e-6, abs=1e-4
            )
    assert named(workbook, "Inputs_changed").value == len(edits)
    assert named(workbook, "Model_check").value == ("Inputs were changed" if edits else "All agree")
    errors = [cell for sheet in workbook for row in sheet for cell in row if cell.data_type == "e"]
    assert not errors
