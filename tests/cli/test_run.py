import json
import shutil
import subprocess
import sys

import openpyxl
import pytest

from h2desk.cli import main

KEYS = {
    "hydrogen_kg", "power_market_value_eur", "operating_profit_eur", "cold_starts",
    "lcoh_eur_per_kg", "lcoh_adjusted_eur_per_kg", "capex_eur", "npv_eur", "irr", "min_dscr",
}  # fmt: skip
TWO_DAYS = [
    "--set",
    "timeline.years=1",
    "--set",
    "timeline.days=2",
    "--set",
    "timeline.timezone=UTC",
]


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    path = tmp_path_factory.mktemp("example") / "plant.h2p"
    assert main(["example", "offtake-contracts", str(path)]) == 0
    return path


@pytest.fixture
def project(written, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [f"2030-01-0{1 + h // 24} {h % 24:02}:00,50,7" for h in range(48)]
    (tmp_path / "p.csv").write_text("\n".join(["time,NL: base (EUR/MWh),other (EUR/MWh)", *rows]))
    return str(shutil.copy(written, tmp_path))


def test_run_with_a_series_settings_and_every_output(project, tmp_path, capsys):
    series = ["--series", "price=p.csv:NL: base (EUR/MWh)", "--answer", "price.timezone=UTC"]
    outputs = ["--json", "--csv", "d.csv", "--xlsx", "w.xlsx"]
    assert main(["run", project, *TWO_DAYS, *series, *outputs]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert figures.keys() >= KEYS
    assert figures["power_market_value_eur"] == pytest.approx(48 * 50 * 50)
    assert len((tmp_path / "d.csv").read_text("utf-8-sig").splitlines()) == 49
    assert "Summary" in openpyxl.load_workbook(tmp_path / "w.xlsx").sheetnames


def test_text_output_and_ageing(project, capsys):
    assert (
        main(["run", project, *TWO_DAYS, "--set", "ageing.model=voltage", "--scenario", "calm"])
        == 0
    )
    printed = capsys.readouterr().out
    assert "EUR/kg" in printed and "Cell voltage rise" in printed and "not defined" in printed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "storage.bundles=many"], "storage.bundles"),
        (["--set", "storage.bundles"], "PATH=VALUE"),
        (["--set", "storage.capacity_kg=5"], "no effect"),
        (["--series", "prize=p.csv"], "Use one of: price"),
        (["--series", "price=absent.csv"], "absent.csv"),
        (
            ["--series", "price=p.csv:other (EUR/MWh)", "--answer", "price.timezone=UTC"],
            "too short",
        ),
        (["--answer", "wind.unit=kW"], "name of a --series"),
        (["--scenario", "absent"], "no scenario"),
        ([*TWO_DAYS, "--xlsx", "absent/w.xlsx"], "could not be written"),
        (["--csv", "plant.h2p"], "the project itself"),
        (["--frobnicate"], "unrecognized"),
    ],
)
def test_bad_input_gets_one_plain_message(project, arguments, message, capsys):
    assert main(["run", project, "--json", *arguments]) == 1
    printed = capsys.readouterr()
    assert not printed.out and message in printed.err.splitlines()[-1]


def test_a_run_needs_no_display_and_loads_no_qt(project):
    code = (
        "import sys; from h2desk.cli import main; status = main(sys.argv[1:]);"
        "sys.exit(status or any(m in sys.modules for m in ('PySide6', 'pandas', 'openpyxl')))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, "run", project, *TWO_DAYS, "--json"], capture_output=True
    )
    assert done.returncode == 0 and json.loads(done.stdout).keys() >= KEYS


def test_one_long_window_on_highs_does_not_wait_for_numba():
    code = (
        "import sys, h2desk; from h2desk.examples import example;"
        "from h2desk.project.paths import with_values;"
        "result = h2desk.run(with_values(example('hybrid-wind'), {'timeline.days': 120}));"
        "sys.exit('relaxed' not in result.schedule.method or 'numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_an_unknown_example_lists_the_known_ones(capsys):
    assert main(["example", "absent", "out.h2p"]) == 1
    assert "hybrid-wind" in capsys.readouterr().err
