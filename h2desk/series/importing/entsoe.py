"""ENTSO-E's XML price document, which leaves out a price that repeats the one before."""

import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, ParseError

from h2desk.errors import InputError
from h2desk.series.importing import limits
from h2desk.series.importing.text import Rows

HEADINGS = ["Time", "Area", "Auction", "Unit", "Price"]


class NoDataError(InputError):
    """ENTSO-E acknowledged the request and has no prices for it."""


def price_rows(text: str) -> Rows:
    """A long table of the document, with a row for every interval."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    if not re.search(r"(Publication|Acknowledgement)_MarketDocument|<!ENTITY", text[:5000]):
        raise InputError(
            "This is a web page or XML other than ENTSO-E prices. Download the data as CSV."
        )
    limits.check_table(0, text.count("<"))
    rows = [list(HEADINGS)]
    try:
        for _, element in iterparse(io.StringIO(text.lstrip()), forbid_dtd=True):
            element.tag = element.tag.rpartition("}")[2]
            if element.tag == "Reason":
                reason = element.findtext("text", "no reason given")[:300]
                fault = NoDataError if "No matching data" in reason else InputError
                raise fault(f"ENTSO-E sent no prices: {reason}")
            if element.tag == "TimeSeries":
                rows += _series_rows(element, len(rows))
                element.clear()
    except DefusedXmlException:
        raise InputError(
            "The XML declares entities or a document type, which could expand past the size "
            "limit. ENTSO-E's files have neither; download it again."
        ) from None
    except (ParseError, ValueError, OverflowError) as error:
        raise InputError(f"The XML is damaged ({error}). Download it again.") from None
    if len(rows) == 1:
        raise NoDataError("The ENTSO-E document holds no prices.")
    return rows


def _series_rows(series: Element, rows_before: int) -> Iterator[list[str]]:
    area = series.findtext("in_Domain.mRID", "")
    sequence = series.findtext("classificationSequence_AttributeInstanceComponent.position", "1")
    intraday = series.findtext("contract_MarketAgreement.type") == "A07"
    auction = f"{'Intraday' if intraday else 'Sequence'} {sequence}"
    currency = series.findtext("currency_Unit.name", "EUR")
    unit = f"{currency}/{series.findtext('price_Measure_Unit.name', 'MWh')}"
    repeats = series.findtext("curveType", "").strip() == "A03"
    for period in series.iter("Period"):
        start, end = (
            datetime.fromisoformat(period.findtext(f"timeInterval/{edge}", "").strip())
            for edge in ("start", "end")
        )
        resolution = re.fullmatch(r"PT([1-9]\d*)([MH])", period.findtext("resolution", "").strip())
        if not resolution:
            raise ValueError("a period has no resolution in minutes or hours")
        step = timedelta(minutes=int(resolution[1]) * (60 if resolution[2] == "H" else 1))
        count = (end - start) // step
        rows_before += max(count, 0)
        limits.check_table(rows_before)
        prices = {
            int(point.findtext("position", "")): point.findtext("price.amount", "")
            for point in period.iter("Point")
        }
        if not all(1 <= position <= count for position in prices):
            raise ValueError("a position lies outside its period")
        price = ""
        for index in range(count):
            price = prices.get(index + 1, price if repeats else "")
            first = start + index * step
            when = f"{first.isoformat(timespec='minutes')} - {first + step:%H:%M}"
            yield [when, area, auction, unit, price]
