import pytest

from h2desk.errors import InputError
from h2desk.project.settings import Timeline
from h2desk.series.calendar import Calendar


@pytest.mark.parametrize("minutes", [60, 30, 15])
def test_leap_years_and_clock_changes(minutes):
    calendar = Calendar.of(Timeline(start_year=2023, years=2, step_minutes=minutes))
    assert (calendar.years.lengths * calendar.step_hours).tolist() == [8760, 8784]
    hours = (calendar.days.lengths * calendar.step_hours).tolist()
    assert (hours.count(23), hours.count(25), len(hours), len(calendar.months)) == (2, 2, 731, 24)
    assert calendar.local_time(0).isoformat() == "2023-01-01T00:00:00+01:00"
    assert not calendar.hour_of_day[calendar.windows(72).starts].any()


def test_a_part_of_a_year():
    calendar = Calendar.of(Timeline(start_year=2025, first_day=274, days=92))
    assert (len(calendar), calendar.weekday[0]) == (92 * 24 + 1, 2)
    assert calendar.year_share == pytest.approx([2209 / 8760])


@pytest.mark.parametrize("values", [{"days": 10, "years": 2}, {"days": 366}, {"first_day": 5}])
def test_a_part_must_fit_the_first_year(values):
    with pytest.raises(InputError, match=r"timeline\."):
        Calendar.of(Timeline(**values))
