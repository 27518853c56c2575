import pytest

import h2desk
from h2desk.cli import main
from h2desk.saved import load


def test_a_script_loads_runs_sweeps_saves_and_exports(tmp_path):
    main(["example", "day-ahead-bidding", str(tmp_path / "a.h2p")])
    project = h2desk.load(tmp_path / "a.h2p", {"timeline.days": 5})
    result = h2desk.run(project, {"storage.capacity_kg": 0})
    (row,) = h2desk.sweep(project, {"storage.capacity_kg": [0]})
    assert row["lcoh_eur_per_kg"] == result.figures()["lcoh_eur_per_kg"]
    assert len(result.to_frame()) == 120

    h2desk.save(result, tmp_path / "b.h2p")
    assert load(tmp_path / "b.h2p").result.figures() == result.figures()
    for name in ("out.csv", "out.xlsx"):
        h2desk.export(result, tmp_path / name)
        assert (tmp_path / name).stat().st_size > 1000
    with pytest.raises(h2desk.H2deskError, match="end the name in"):
        h2desk.export(result, tmp_path / "out.pdf")


def test_the_public_names():
    assert sorted(h2desk.__all__) == ["H2deskError", "export", "load", "run", "save", "sweep"]
