import pytest
from openpyxl import load_workbook

from h2desk.errors import InputError
from h2desk.project.paths import with_value
from h2desk.reports.study import write_study_workbook
from h2desk.reports.workbook import write_workbook
from h2desk.results.run import run
from h2desk.studies.outcomes import stored
from support.studies import evidence_of, one_of_each_kind

PROJECT = with_value(one_of_each_kind(), "scenarios.dear.name", "=1+1")


@pytest.fixture(scope="module")
def results():
    return {study.id: stored(evidence_of(PROJECT, study).outcomes) for study in PROJECT.studies}


def test_each_study_gets_a_sheet_with_a_native_chart_and_its_cases(tmp_path, results):
    write_study_workbook(tmp_path / "s.xlsx", PROJECT, results)
    book = load_workbook(tmp_path / "s.xlsx")
    assert book.sheetnames[::2] == list(results)
    for name, cases in results.items():
        assert book[name]._charts
        assert [cell.value for cell in book[f"Cases, {name}"]["A"]].count("Done") == len(cases)
    for sheet in book:
        assert all(cell.data_type != "f" for row in sheet.rows for cell in row)
    quoted = next(row for row in book["quote"].values if row[0] == "=1+1")
    assert quoted[1:6] == pytest.approx([2.5, 4.5, 2, 0.8, 1200])


def test_the_project_workbook_includes_studies_that_have_run(tmp_path, results):
    write_workbook(tmp_path / "w.xlsx", run(PROJECT), {"sweep": results["sweep"]})
    names = load_workbook(tmp_path / "w.xlsx").sheetnames
    assert "sweep" in names and "quote" not in names


def test_stale_cases_never_reach_a_sheet(tmp_path, results):
    write_study_workbook(
        tmp_path / "s.xlsx", with_value(PROJECT, "finance.tax_percent", 5), results
    )
    values = [v for row in load_workbook(tmp_path / "s.xlsx")["sweep"].values for v in row if v]
    assert all(isinstance(value, str) for value in values) and "Run it again" in values[-1]


def test_nothing_to_export(tmp_path):
    with pytest.raises(InputError, match="Run the study first"):
        write_study_workbook(tmp_path / "s.xlsx", PROJECT, {})
