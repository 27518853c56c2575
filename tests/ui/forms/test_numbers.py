import random

import pytest
from PySide6.QtCore import QLocale

from h2desk.errors import InputError
from h2desk.ui.forms.numbers import doubt, read_number, write_number


@pytest.mark.parametrize(
    ("locale", "text", "value"),
    [
        ("en_GB", "1,234,567.5", 1234567.5),
        ("en_GB", " -.5 ", -0.5),
        ("en_GB", "2e6", 2e6),
        ("en_GB", "25 390", 25390),
        ("de_DE", "1.234,5", 1234.5),
        ("de_DE", "0,125", 0.125),
        ("fr_FR", "1 234,5", 1234.5),
        ("fr_FR", "1.5", 1.5),
        ("de_CH", "1'234.5", 1234.5),
    ],
)
def test_reads_the_locale(locale, text, value):
    QLocale.setDefault(QLocale(locale))
    assert read_number(text) == value


@pytest.mark.parametrize(
    ("locale", "text"),
    [
        *(("en_GB", text) for text in ("1,5", "0,125", "1.234,5", "12,34", "1 5", "nan", "inf")),
        *(("en_GB", text) for text in ("", "1e999", "5 MW", "=1+1", "1234,567", "9" * 400)),
        *(("de_DE", text) for text in ("1.5", "0.125", "1,234.5", "52.25")),
    ],
)
def test_refuses_what_it_would_have_to_guess(locale, text):
    QLocale.setDefault(QLocale(locale))
    with pytest.raises(InputError, match="not a number"):
        read_number(text)


def test_a_whole_number_is_not_rounded():
    assert read_number("12.0", whole=True) == 12
    with pytest.raises(InputError, match="whole"):
        read_number("12.5", whole=True)


def test_says_how_it_read_what_another_country_writes_as_decimals():
    QLocale.setDefault(QLocale("nl_NL"))
    assert doubt("1.500") == "Read as 1500. For decimals use ','."
    assert doubt("1,500") == doubt("1.500.000") == ""


@pytest.mark.parametrize(
    "locale", ["en_US", "de_DE", "fr_FR", "de_CH", "sv_SE", "en_IN", "ar_EG", "C"]
)
def test_what_is_written_reads_back_exactly(locale):
    QLocale.setDefault(QLocale(locale))
    draw = random.Random(1)
    for value in (
        0.0,
        1e12,
        100.0,
        *(draw.uniform(-1, 1) * 10 ** draw.randint(-9, 11) for _ in range(200)),
    ):
        assert read_number(write_number(value)) == value
