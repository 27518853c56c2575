"""Telling a column's unit and kind, and converting to the unit in which series are stored."""

import re
from dataclasses import dataclass

import numpy as np

from h2desk.common import Floats
from h2desk.errors import InputError
from h2desk.project.series import KINDS, SeriesKind
from h2desk.series.importing.answers import Findings


@dataclass(frozen=True)
class Unit:
    """A unit as written, and the factor to `standard`, in which a reading is reported."""

    text: str
    standard: str
    factor: float = 1.0

    @property
    def currency(self) -> str | None:
        code, _, per = self.standard.partition("/")
        return code if per in _PRICE_KINDS else None

    @property
    def kinds(self) -> tuple[SeriesKind, ...]:
        """What it can measure, likeliest first."""
        if self.currency:
            return _PRICE_KINDS[self.standard.partition("/")[2]]
        return ("wind_speed",) if self.standard == "m/s" else ("profile", "shape")


_CODES = ("EUR", "GBP", "USD", "DKK", "NOK", "SEK", "CHF", "PLN", "CZK", "HUF", "RON", "BGN",
          "AUD", "CAD", "NZD", "JPY", "CNY", "INR", "BRL", "UAH")  # fmt: skip
_SIGNS = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "$": "USD", "ZŁ": "PLN",
          "KR": "kr", "KČ": "CZK", "FT": "HUF", "LEI": "RON"}  # fmt: skip
_CENTS = {"CT": "EUR", "CENT": "EUR", "CENTS": "EUR", "C€": "EUR", "€CT": "EUR", "EUROCENT": "EUR",
          "C": "EUR", "P": "GBP", "ØRE": "NOK", "ÖRE": "SEK"}  # fmt: skip
_PER = {"mwh": ("MWh", "MWh", 1.0), "kwh": ("kWh", "MWh", 1000.0), "kg": ("kg", "kg", 1.0),
        "t": ("t", "t", 1.0), "gj": ("GJ", "MWh", 3.6), "therm": ("therm", "MWh", 34.1214),
        "mmbtu": ("MMBtu", "MWh", 3.41214)}  # fmt: skip
_PRICE_KINDS: dict[str, tuple[SeriesKind, ...]] = {
    "MWh": ("price", "tariff", "gas_price"),
    "kg": ("hydrogen_price",),
    "t": ("co2_price",),
}
MEGAWATTS = {"W": 1e-6, "kW": 1e-3, "MW": 1.0, "GW": 1e3, "Wh": 1e-6, "kWh": 1e-3, "MWh": 1.0}
CAPACITY_FACTOR = Unit("capacity factor", "capacity factor")

_ALONE = r"(?<![^\W\d_])(?:{})(?![^\W\d_])"
_BY = r"[ _]?(?:/|per|pro|_| )[ _]?"
_MONEY = "|".join(map(re.escape, sorted([*_CODES, *_SIGNS, *_CENTS], key=len, reverse=True)))
_PRICE = re.compile(
    _ALONE.format(
        rf"({_MONEY}|(?-i:[A-Z]{{3}})(?=/)){_BY}({'|'.join(_PER)})(?:onne|on|co|el?|th)?"
    ),
    re.IGNORECASE,
)
_CURRENCY = re.compile(
    rf"({'|'.join(_CODES)})(?![A-Za-z])|(?i:{_ALONE.format('|'.join(_CODES))})|[€£$]"
)
_PER_ENERGY = re.compile(rf"(?:/|per)[ _]?([mk]wh)|{_ALONE.format('([mk]wh)')}", re.I)
_OTHERS = [
    (re.compile(_ALONE.format(pattern), re.I), unit)
    for pattern, unit in (
        (r"m(/|_per_|_)s|m ?s-1|mps", Unit("m/s", "m/s")),
        (r"km(/|_per_|_)?h", Unit("km/h", "m/s", 1 / 3.6)),
        (r"mp/?h", Unit("mph", "m/s", 0.44704)),
        (r"kn|kts?|knots?", Unit("kn", "m/s", 0.514444)),
        (r"capacity.factor|cf|p\.?u\.?|([km])wh?/\1wp?|relative", CAPACITY_FACTOR),
        (r"%|percent", Unit("%", "capacity factor", 0.01)),
        *((rf"(?<!/){name}(?! ?/|_per)", Unit(name, name)) for name in MEGAWATTS),
    )
]
_WORDS: tuple[tuple[SeriesKind, str], ...] = (
    ("co2_price", r"eua|co2|carbon"),
    ("gas_price", r"gas|ttf"),
    ("hydrogen_price", r"hydrogen|\bh2"),
    ("tariff", r"tariff|grid.fee"),
)
_PRICE_WORD = re.compile(r"pri[cjsx]|preis|pre[cç]io|prezzo|spot|day.?ahead|lmp|cena|hinta", re.I)
UNRELATED = re.compile(
    r"temp|irradia|direction|pressure|precip|humid|_year|/m2|/m²|per_m2|degree|°", re.I
)

UNIT_CHOICES: dict[SeriesKind, tuple[str, ...]] = {
    **dict.fromkeys(
        ("price", "tariff"), ("EUR/MWh", "EUR/kWh", "ct/kWh", *(f"{c}/MWh" for c in _CODES[1:]))
    ),
    **dict.fromkeys(("profile", "shape"), ("capacity factor", "%", *MEGAWATTS)),
    "gas_price": ("EUR/MWh", "EUR/GJ", "p/therm", "USD/MMBtu"),
    "wind_speed": ("m/s", "km/h", "mph", "kn"),
    "hydrogen_price": ("EUR/kg", "USD/kg"),
    "co2_price": ("EUR/t", "GBP/t", "USD/t"),
}


def find_unit(text: str) -> Unit | None:
    """The first complete unit in a heading."""
    if match := _PRICE.search(text):
        money = match[1].upper()
        code, cents = _SIGNS.get(money) or _CENTS.get(money) or money, money in _CENTS
        written, standard, factor = _PER[match[2].lower()]
        name = f"{match[1] if cents else code}/{written}"
        return Unit(name, f"{code}/{standard}", factor / (100 if cents else 1))
    unit = next((unit for pattern, unit in _OTHERS if pattern.search(text)), None)
    return None if unit and unit.text in MEGAWATTS and _PRICE_WORD.search(text) else unit


def find_currency(text: str) -> str | None:
    match = _CURRENCY.search(text)
    return _SIGNS.get(match[0], match[0].upper()) if match else None


def stated_unit(name: str, heading: str, surroundings: str) -> Unit | None:
    """The unit in a column's heading, else in a legend on that column, else in the title."""
    legend = re.search(
        rf"(?mi)(?<![\w(]){re.escape(name)}(?::| in) (.*?)(?: \S+ in |,|$)", surroundings
    )
    unit = find_unit(heading) or (find_unit(legend[1]) if legend else None)
    if unit or UNRELATED.search(heading) or (legend and not _PRICE_WORD.search(heading)):
        return unit
    stated = {find_unit(match[0]) for match in _PRICE.finditer(surroundings)}
    unit = stated.pop() if len(stated) == 1 else None
    return unit if unit and find_currency(heading) in (None, unit.currency) else None


def likely_kind(heading: str, unit: Unit | None, sample: Floats) -> SeriesKind | None:
    """What a column holds, as far as its heading, its unit and some values tell."""
    named = [kind for kind, words in _WORDS if re.search(words, heading, re.I)]
    if UNRELATED.search(heading):
        return None
    if unit:
        return next((kind for kind in named if kind in unit.kinds), unit.kinds[0])
    if named or _PRICE_WORD.search(heading) or find_currency(heading):
        return named[0] if named else "price"
    if re.search(r"wind.?speed", heading, re.I):
        return "wind_speed"
    shares = len(sample) and sample.min() >= 0 and sample.min() < sample.max() <= 1.001
    return "profile" if shares or re.search(r"wind|solar|pv|profile", heading, re.I) else None


def settle_unit(
    kind: SeriesKind, stated: Unit | None, heading: str, values: Floats, findings: Findings
) -> Unit:
    """The analyst's unit, else the file's, else the one that the size of the values suggests."""
    answer = findings.answers.unit
    unit = find_unit(answer) if answer else stated
    choices = ", ".join(UNIT_CHOICES[kind][:5])
    if answer and not unit:
        raise InputError(f"'{answer}' is not a known unit. Use one such as {choices}.")
    if unit and kind not in unit.kinds:
        findings.ask(
            "unit",
            f"The values are in {unit.text}, but a {KINDS[kind][0].lower()} is needed. "
            "Pick another column or kind, or correct the unit.",
        )
    if not unit:
        unit = _assumed_unit(kind, heading, np.abs(values[~np.isnan(values)]))
        if unit is not CAPACITY_FACTOR:
            findings.notes.append(
                f"The unit is not stated in full. {unit.text} was assumed, from the heading and "
                "the size of the values."
            )
    findings.detected["unit"] = unit.text
    return unit


def _assumed_unit(kind: SeriesKind, heading: str, sizes: Floats) -> Unit:
    if kind == "shape" or (kind == "profile" and sizes.max() <= 1.05):
        return CAPACITY_FACTOR
    text = "kW" if kind == "profile" else KINDS[kind][1]
    if text == "EUR/MWh":
        per = _PER_ENERGY.search(heading)
        small = np.quantile(sizes, 0.9) < 1 and sizes.max() > 0
        text = f"EUR/{per[1] or per[2]}" if per else "EUR/kWh" if small else text
        if re.search(_ALONE.format("ct|cents?"), heading, re.I):
            text = "ct/kWh"
    unit = find_unit(text.replace("EUR", find_currency(heading) or "EUR"))
    assert unit is not None
    return unit


def stored_values(
    values: Floats, kind: SeriesKind, unit: Unit, step_minutes: int, title: str, findings: Findings
) -> Floats:
    """Values in `unit.standard`, converted to the unit of their kind."""
    if unit.currency not in (None, "EUR"):
        rate = findings.detected["eur_per_currency"] = findings.answers.eur_per_currency
        if not rate:
            findings.ask(
                "eur_per_currency",
                f"The prices are in {unit.currency}. How many EUR is one {unit.currency}?",
            )
        return values * (rate or 1)
    if kind == "wind_speed" and not 0 <= np.nanmin(values) <= np.nanmax(values) <= 100:
        findings.ask("unit", f"{_span(values)} m/s cannot be wind speeds. Check column and unit.")
    if kind != "profile" or kind not in unit.kinds:
        return values
    key = "unit"
    if unit.standard in MEGAWATTS:
        key, rated_mw = "rated_power_mw", findings.answers.rated_power_mw or _stated_power_mw(title)
        findings.detected[key] = rated_mw
        if not rated_mw:
            findings.ask(
                key,
                f"The values are in {unit.text}, up to {np.nanmax(values):,.6g}. "
                "What is the plant's rated power in MW?",
            )
            return values
        hours = step_minutes / 60 if unit.standard.endswith("h") else 1
        values = values * (MEGAWATTS[unit.standard] / hours / rated_mw)
    if np.nanmin(values) < -0.05 or np.nanmax(values) > 1.2:
        findings.ask(key, f"This gives capacity factors of {_span(values)}, not 0 to 1.")
        return values
    if key == "rated_power_mw" and np.nanmax(values) < 0.1:
        findings.notes.append(
            f"Output never exceeds {np.nanmax(values):.2%} of the rated power. "
            "Check the unit, and that the rated power is in MW."
        )
    if outside := int(((values < 0) | (values > 1)).sum()):
        findings.notes.append(f"{outside:,} capacity factors just outside 0 to 1 were cut to it.")
    return np.clip(values, 0, 1)


def _span(values: Floats) -> str:
    return f"{np.nanmin(values):,.4g} to {np.nanmax(values):,.4g}"


def _stated_power_mw(title: str) -> float | None:
    """The size in kW that Renewables.ninja and PVGIS put above their tables."""
    label = r"(?:Renewables\.ninja.*\bcapacity|\(kWp\)|peak_power)"
    match = re.search(rf'{label}"*:[\s"]*(\d+(?:[.,]\d+)?)', title, re.DOTALL)
    return float(match[1].replace(",", ".")) / 1000 if match else None
