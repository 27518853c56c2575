"""The steps of a project on the real calendar: UTC inside, local days, months and years."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from h2desk.common import Floats, Ints
from h2desk.errors import InputError
from h2desk.periods import Periods
from h2desk.project.settings import Timeline

DAY_SECONDS = 86_400


def local_midnight(day: date, timezone: str) -> int:
    """When a local day starts, in seconds since 1970 UTC."""
    return int(datetime(day.year, day.month, day.day, tzinfo=ZoneInfo(timezone)).timestamp())


@dataclass(frozen=True, eq=False)
class Calendar:
    start_seconds: int
    count: int
    step_minutes: int
    timezone: str

    @staticmethod
    @lru_cache(maxsize=2)  # scenarios and studies ask for the same one again and again
    def of(timeline: Timeline) -> "Calendar":
        first = date(timeline.start_year, 1, 1)
        end = date(timeline.start_year + timeline.years, 1, 1)
        if timeline.days is not None:
            first += timedelta(timeline.first_day - 1)
            if timeline.years > 1 or first + timedelta(timeline.days) > end:
                raise InputError(
                    "Timeline, Days dispatched (timeline.days): a part of a year must end within "
                    "the first year. Dispatch one year and fewer days, or leave the days empty.",
                    "timeline.days",
                )
            end = first + timedelta(timeline.days)
        elif timeline.first_day != 1:
            raise InputError(
                "Timeline, First day dispatched (timeline.first_day): whole years start on day 1. "
                "Set it to 1, or give the days dispatched.",
                "timeline.first_day",
            )
        start, stop = (local_midnight(day, timeline.timezone) for day in (first, end))
        count = (stop - start) // (60 * timeline.step_minutes)
        return Calendar(start, count, timeline.step_minutes, timeline.timezone)

    @staticmethod
    def of_years(first: int, years: int, like: "Calendar") -> "Calendar":
        """Whole years, with the steps and time zone of another calendar."""
        return _whole_years(first, years, like.step_minutes, like.timezone)

    def __len__(self) -> int:
        return self.count

    @property
    def step_hours(self) -> float:
        return self.step_minutes / 60

    @cached_property
    def seconds(self) -> Ints:
        """Start of each step, in seconds since 1970 UTC."""
        return self.start_seconds + np.arange(self.count) * (60 * self.step_minutes)

    @cached_property
    def local_seconds(self) -> Ints:
        """Start of each step on the local clock, in seconds since 1970."""
        offsets = np.empty(self.count, dtype=np.int64)
        week = 7 * 1440 // self.step_minutes  # no clock changes twice within one
        for first in range(0, self.count, week):
            steps = range(first, min(first + week, self.count))
            opening, closing = self._offset(steps[0]), self._offset(steps[-1])
            change = 0 if opening == closing else [*map(self._offset, steps)].index(closing)
            offsets[first : first + change], offsets[first + change : steps.stop] = opening, closing
        return self.seconds + offsets

    def _offset(self, step: int) -> int:
        return int((self.local_time(step).utcoffset() or timedelta()).total_seconds())

    def local_time(self, step: int) -> datetime:
        seconds = self.start_seconds + int(step) * 60 * self.step_minutes
        return datetime.fromtimestamp(seconds, ZoneInfo(self.timezone))

    @cached_property
    def hour_of_day(self) -> Ints:
        return self.local_seconds % DAY_SECONDS // 3600

    @cached_property
    def weekday(self) -> Ints:
        """0 is Monday."""
        return (self.local_seconds // DAY_SECONDS + 3) % 7

    def _local(self, unit: str) -> Ints:
        days = self.local_seconds[self.days.starts].astype("datetime64[s]")
        return days.astype(f"datetime64[{unit}]").astype(np.int64).repeat(self.days.lengths)

    @cached_property
    def year(self) -> Ints:
        """The calendar year of each step."""
        return self._local("Y") + 1970

    @cached_property
    def steps(self) -> Periods:
        return Periods(np.arange(self.count + 1))

    @cached_property
    def days(self) -> Periods:
        return Periods.where_changes(self.local_seconds // DAY_SECONDS)

    @cached_property
    def months(self) -> Periods:
        return Periods.where_changes(self._local("M"))

    @cached_property
    def years(self) -> Periods:
        return Periods.where_changes(self.year)

    def windows(self, hours: int) -> Periods:
        """Windows that follow one another from the first step; of local days where they can be."""
        if hours % 24:
            starts = np.arange(0, self.count, hours * 60 // self.step_minutes)
        else:
            starts = self.days.starts[:: hours // 24]
        return Periods(np.append(starts, self.count))

    @cached_property
    def hours_in_year(self) -> Floats:
        """The length of each calendar year that is dispatched, whole or in part."""
        years = [int(year) for year in self.year[self.years.starts]]
        return np.array([24.0 * (date(y + 1, 1, 1) - date(y, 1, 1)).days for y in years])

    @cached_property
    def year_share(self) -> Floats:
        """How much of each calendar year is dispatched: 1 unless the timeline gives days."""
        return self.years.lengths * self.step_hours / self.hours_in_year


@lru_cache(maxsize=32)  # each run of a project asks for the same later years
def _whole_years(first: int, years: int, step_minutes: int, timezone: str) -> Calendar:
    start, stop = (local_midnight(date(year, 1, 1), timezone) for year in (first, first + years))
    return Calendar(start, (stop - start) // (60 * step_minutes), step_minutes, timezone)
