from datetime import UTC, datetime

import numpy as np
import pytest

from h2desk.errors import InputError
from h2desk.project.paths import with_value
from h2desk.project.settings import Timeline
from h2desk.series.align import align, history
from h2desk.series.calendar import Calendar
from h2desk.series.case import resolve
from h2desk.series.pairing import paired_years
from support.projects import series, small_project


def dated(first, last, step_minutes=60):
    """Each value spells its own UTC date: 20200229."""
    times = np.arange(f"{first}-01-01", f"{last + 1}-01-01", step_minutes, dtype="datetime64[m]")
    days = np.char.replace(times.astype("datetime64[D]").astype(str), "-", "").astype(float)
    return series(days, start=datetime(first, 1, 1, tzinfo=UTC), step_minutes=step_minutes)


def calendar(year, years=1, timezone="UTC", **more):
    return Calendar.of(Timeline(start_year=year, years=years, timezone=timezone, **more))


def read(name, stored, steps, data_year=None):
    return align(name, stored, steps, paired_years({name: stored}, steps, data_year)[name])


def test_own_years_are_used_and_complete_years_then_repeat_in_order():
    aligned = read("price", dated(2018, 2020), calendar(2019, 6))
    assert list(aligned.source_years.values()) == [2019, 2020, 2018, 2019, 2020, 2018]
    assert "2018 for 2021, 2019 for 2022" in aligned.notes[0]


def test_29_february_is_dropped_or_copies_the_28th():
    days = slice(58 * 24, 61 * 24, 24)
    assert read("p", dated(2020, 2020), calendar(2021)).values[days].tolist() == [
        20200228,
        20200301,
        20200302,
    ]
    assert read("p", dated(2021, 2021), calendar(2024)).values[days].tolist() == [
        20210228,
        20210228,
        20210301,
    ]


def test_a_data_year_moves_every_year():
    assert read("p", dated(2018, 2020), calendar(2030, 2), 2019).source_years == {
        2030: 2019,
        2031: 2020,
    }


def test_a_year_cut_in_utc_serves_a_local_year_and_says_so():
    aligned = read("price", dated(2019, 2019), calendar(2019, timezone="Europe/Amsterdam"))
    assert aligned.values[:2].tolist() == [20191231, 20190101]
    assert "1 h at the turn of the year" in aligned.notes[0]


def test_finer_series_are_averaged_and_coarser_ones_repeated():
    quarters = series(np.arange(96), step_minutes=15)
    assert read("p", quarters, calendar(2030, days=1)).values[:2].tolist() == [1.5, 5.5]
    halves = read("p", series(np.arange(24)), calendar(2030, days=1, step_minutes=30))
    assert halves.values[:4].tolist() == [0, 0, 1, 1]


def test_a_zone_half_an_hour_off_averages_the_two_hours():
    hours = series(np.arange(72), start=datetime(2029, 12, 31, tzinfo=UTC))
    assert read("p", hours, calendar(2030, timezone="Asia/Kolkata", days=1)).values[0] == 18.5


def test_gaps_are_named():
    values = np.ones(8760)
    values[30:33] = np.nan
    with pytest.raises(
        InputError, match="'price' has gaps: 2030-01-02 06:00 UTC to 2030-01-02 09:00"
    ):
        read("price", series(values), calendar(2030))


def test_a_short_series_says_what_it_has_and_what_is_needed():
    with pytest.raises(InputError, match=r"too short.*to 2030-01-05 04:00 UTC.*to 2031-01-01"):
        read("price", series(np.ones(100)), calendar(2030))


def test_history_ends_where_the_timeline_begins():
    assert history(dated(2018, 2020), calendar(2019), 2019, 48)[[0, -1]].tolist() == [
        20181230,
        20181231,
    ]
    assert not history(dated(2018, 2020), calendar(2030), 2018, 48).size


def test_a_profile_in_the_wrong_unit_or_of_the_wrong_kind_is_refused():
    project = small_project([1] * 24, [45] * 24, generators=[{"id": "own"}])
    with pytest.raises(InputError, match="'wind' is 45 on 2030-01-01 00:00"):
        resolve(project)
    with pytest.raises(InputError, match="'price' is a power price"):
        resolve(with_value(project, "generators.own.series", "price"))


def test_a_project_too_large_for_memory_is_refused_before_any_series_is_laid_out():
    timeline = {"years": 40, "step_minutes": 15, "days": None}
    project = small_project([1] * 24, timeline=timeline, ppas=[{"id": f"p{n}"} for n in range(200)])
    with pytest.raises(InputError, match="too much memory"):
        resolve(project)
