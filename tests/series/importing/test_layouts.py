"""One series, written in many ways, must always read the same."""

import gzip
import json
import zipfile
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest

from h2desk.series.importing import Answers, Source, read_series
from support import reference_file

ZONE = "Europe/Amsterdam"
SPRING, AUTUMN = datetime(2024, 3, 29, 23, tzinfo=UTC), datetime(2024, 10, 25, 22, tzinfo=UTC)
HOUR = timedelta(hours=1)


def three_days(start):
    count = 71 if start == SPRING else 73
    times = [(start + n * HOUR).astimezone(ZoneInfo(ZONE)) for n in range(count)]
    return list(zip(times, (round(n * 17.25 - 20, 2) for n in range(count)), strict=True))


def by_day(rows):
    days = {}
    for time, value in rows:
        days.setdefault(time.date(), []).append(value)
    return days


def plain(pattern, head="time,price\n"):
    return lambda rows: (
        head
        + "\n".join(
            pattern.format(t=t, v=v, end=t + HOUR, utc=t.astimezone(UTC), unix=int(t.timestamp()))
            for t, v in rows
        )
    )


def numbered(pattern, head):
    return lambda rows: (
        head
        + "\n".join(
            pattern.format(d=day, n=n, v=v)
            for day, values in by_day(rows).items()
            for n, v in enumerate(values, 1)
        )
    )


def day_rows(rows):
    head = "Date;" + ";".join(f"H{n}" for n in range(1, 26)) + ";Average\n"
    return head + "\n".join(
        f"{day};" + ";".join(map(str, [*values, "", ""][:25])) + ";1"
        for day, values in by_day(rows).items()
    )


def day_columns(rows):
    cells = [line.split(";")[:26] for line in day_rows(rows).split("\n")]
    return "\n".join(";".join(row) for row in zip(*cells, strict=True))


def blocks(rows):
    return "Prices\n" + "\n".join(
        (f"\n{t:%d.%m.%Y}\n" if not t.hour else "") + f"{t:%H:%M} - {t + HOUR:%H:%M},{v}"
        for t, v in rows
    )


def german(rows):
    return "Datum;Preis [€/MWh]\n" + "\n".join(
        f"{t:%d.%m.%Y %H:%M};" + f"{v:,.2f}".translate(str.maketrans(".,", ",.")) for t, v in rows
    )


ISO = plain("{t:%Y-%m-%d %H:%M},{v}")
LAYOUTS = {
    "plain": ISO,
    "no headings": plain("{t:%Y-%m-%d %H:%M},{v}", ""),
    "offsets": plain("{t:%Y-%m-%dT%H:%M:%S%z},{v}"),
    "western offsets": lambda r: plain("{t},{v}")(
        [(t.astimezone(ZoneInfo("EST")), v) for t, v in r]
    ),
    "half-hour offsets": lambda r: plain("{t},{v}")(
        [(t.astimezone(ZoneInfo("Asia/Kolkata")), v) for t, v in r]
    ),
    "utc": plain("{utc:%Y-%m-%dT%H:%M:%S}.000Z,{v}"),
    "utc beside local": plain("{t:%F %R},{utc:%F %R},{v}", "HourNL,HourUTC,price\n"),
    "unix": plain("{unix},{v}"),
    "milliseconds": plain("{unix}000,{v}"),
    "compact": plain("{t:%Y%m%d%H%M},{v}"),
    "american": plain("{t.month}/{t.day}/{t.year} {t:%I:%M %p},{v}"),
    "short year": plain("{t:%d/%m/%y %H:%M},{v}"),
    "short year first": plain("{t:%y-%m-%d %H:%M},{v}"),
    "month name": plain('"{t:%a, %d %b %Y %H:%M}",{v}'),
    "range": plain("{t:%d.%m.%Y %H:%M} - {end:%d.%m.%Y %H:%M},{v}"),
    "tight range": plain("{t:%F %R}-{end:%R},{v}"),
    "end before start": plain("{end:%F %R},{t:%F %R},{v}", "End,Start,price\n"),
    "interval ends": lambda r: plain("{t},{v}", "Period end,price\n")(
        [(t.astimezone(UTC) + HOUR, v) for t, v in r]
    ),
    "date and time": plain("{t:%F}\t{t:%R}\t{v}", "date\ttime\tprice\n"),
    "time then date": plain("{t:%R},{t:%F},{v}", "time,date,price\n"),
    "date once a day": lambda r: (
        "date,time,price\n" + "\n".join(f"{'' if t.hour else t.date()},{t:%R},{v}" for t, v in r)
    ),
    "hours from 0": plain("{t:%F},{t.hour},{v}", "date,hour,price\n"),
    "hours from 1": numbered("{d},{n},{v}", "date,hour,price\n"),
    "unnamed hours": numbered("{d},{n},{v}", ""),
    "date in parts": numbered("{d.year};{d.month};{d.day};{n};{v};", ""),
    "named parts": plain("{t.day},{t.month},{t.year},{t.hour},{v}", "Day,Month,Year,Hour,Price\n"),
    "day rows": day_rows,
    "day columns": day_columns,
    "blocks": blocks,
    "german": german,
    "bars": plain("{t:%F %R}|{v}", "time|price\n"),
    "spaces": plain("{t:%F %R} {v}", "time price\n"),
    "currency sign": plain("{t:%F %R};€ {v}", "time;value\n"),
    "row numbers": lambda r: "\n".join(f"{n},{x}" for n, x in enumerate(ISO(r).split("\n"))),
    "newest first": lambda rows: ISO(rows[::-1]),
    "titles": lambda r: f"Report, 2024\nMade on,2025-01-01\n\n{ISO(r)}\n\nTotal,12\nSource: us",
    "unit row": plain("{t:%F %R},{v}", "time,spot\n,EUR/MWh\n"),
    "blank lines": lambda rows: ISO(rows).replace("\n", "\r\n\r\n"),
    "one cell a line": lambda rows: "\n".join(f'"{line}"' for line in ISO(rows).split("\n")),
    "two currencies": plain("{t:%F %R},7,{v}", "time,PriceDKK,PriceEUR\n"),
    "beside a profile": plain("{t:%F %R},0.{t.hour},{v}", "time,wind,price\n"),
    "json": lambda r: json.dumps({"data": [{"at": t.isoformat(), "price": v} for t, v in r]}),
}


def check(series, start):
    assert (series.start_utc, series.step_minutes) == (start, 60)
    assert series.values.tolist() == [value for _, value in three_days(start)]


@pytest.mark.parametrize("start", [SPRING, AUTUMN], ids=["spring", "autumn"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout, start):
    source = Source.from_text(LAYOUTS[layout](three_days(start)))
    check(source.read(Answers(kind="price", timezone=ZONE)).series(), start)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    (path := tmp_path / "a.csv").write_text(german(three_days(AUTUMN)), encoding)
    check(read_series(path, column="Preis [€/MWh]", timezone=ZONE), AUTUMN)


def test_another_script_in_its_code_page(tmp_path):
    heading = "Дата и время поставки электроэнергии,Равновесная цена на покупку электроэнергии\n"
    (path := tmp_path / "a.csv").write_text(plain("{t},{v}", heading)(three_days(AUTUMN)), "cp1251")
    assert Source.from_file(path).columns() == [heading.strip().split(",")[1]]


def test_archives(tmp_path):
    text = ISO(three_days(SPRING))
    (tmp_path / "a.gz").write_bytes(gzip.compress(text.encode()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("readme.txt", "Prices by us")
        archive.writestr("a.csv", text)
    for name in ("a.gz", "a.zip"):
        check(read_series(tmp_path / name, timezone=ZONE), SPRING)


@pytest.mark.parametrize("cells", ["stamps", "date and time", "day numbers"])
def test_workbook_beside_a_sheet_of_remarks(tmp_path, cells):
    book = openpyxl.Workbook()
    book.active.append(["Version", 3])
    sheet = book.create_sheet("Prices")
    for time, value in three_days(AUTUMN):
        local = time.replace(tzinfo=None) - timedelta(milliseconds=3) * (cells == "stamps")
        serial = (local - datetime(1899, 12, 30)) / timedelta(days=1)
        when = {"stamps": [local], "day numbers": [serial]}.get(cells, [local.date(), local.time()])
        sheet.append([None, *when, value])
    book.save(tmp_path / "a.xlsx")
    check(read_series(tmp_path / "a.xlsx", timezone=ZONE), AUTUMN)


def test_long_table():
    text = plain("{t:%F %R},BZN|A,{v}\n{t:%F %R},BZN|B,1", "time,area,price\n")(three_days(AUTUMN))
    source = Source.from_text(text.replace("BZN|A", "BZN|A ", 1))
    assert source.columns() == ["BZN|A", "BZN|B"]
    check(source.read(Answers(column="a", timezone=ZONE)).series(), AUTUMN)


def test_plain_reference_files_need_no_answers():
    for path in reference_file("data").rglob("*.csv"):
        head, *lines = path.read_text().splitlines()
        column = head.split(",")[-1]
        expected = [float(line.rpartition(",")[2]) for line in lines]
        np.testing.assert_equal(read_series(path, column=column).values, expected)
