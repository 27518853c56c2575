"""Cost line items and the terms of financing.

Only the lifetime can change the dispatch, by spacing a fixed number of stack replacements.
"""

from typing import Literal

from h2desk.project.fields import Inputs, Item, amount, declare, percent

_PER_UNIT = ("per_electrolyser_kw", "per_generator_kw", "per_storage_kg", "per_bundle")


class CostItem(Item):
    """One line of CAPEX, or of yearly OPEX, in first-year money."""

    basis: Literal[
        "lump", "per_electrolyser_kw", "per_generator_kw", "per_storage_kg", "per_bundle", "share"
    ] = declare(
        "lump",
        "Basis",
        help="What the cost is counted on.",
        choices={
            "lump": "Lump sum",
            "per_electrolyser_kw": "Per kW of electrolyser",
            "per_generator_kw": "Per kW of a generator",
            "per_storage_kg": "Per kg of storage",
            "per_bundle": "Per storage bundle",
            "share": "Share of CAPEX items",
        },
    )
    generator: str | None = declare(
        None,
        "Generator",
        help="The generator that this cost belongs to. CAPEX of an existing one is sunk.",
        refers_to="generators",
        empty="None: the hydrogen plant",
        when={"basis": ("lump", "per_generator_kw")},
    )
    amount_eur: float = amount(
        0.0,
        "Amount",
        "EUR",
        "Per unit of the basis, in first-year money. OPEX is paid each year and follows inflation.",
        when={"basis": ("lump", *_PER_UNIT)},
    )
    share_percent: float = percent(
        3.0,
        "Share",
        "Of the items below. OPEX is paid each year and follows inflation.",
        maximum=1000,
        when={"basis": ("share",)},
    )
    of: tuple[str, ...] = declare(
        (),
        "Of these CAPEX items",
        help="The share applies to their sum.",
        refers_to="capex",
        when={"basis": ("share",)},
    )
    scaling_exponent: float = declare(
        1.0,
        "Scaling exponent",
        help="Below 1, a larger plant costs less per unit.",
        minimum=0.1,
        maximum=1.5,
        when={"basis": _PER_UNIT},
        advanced=True,
    )
    reference_size: float = declare(
        1000.0,
        "Size at which the amount holds",
        "units of the basis",
        "Matters only when the exponent is not 1.",
        minimum=0.001,
        when={"basis": _PER_UNIT},
        advanced=True,
    )

    @property
    def rate_unit(self) -> str:
        """Of `amount_eur`, which depends on the basis."""
        per = {"per_storage_kg": "/kg", "per_bundle": "/bundle"}.get(self.basis, "/kW")
        return "EUR" + per * (self.basis in _PER_UNIT)


class Finance(Inputs):
    lifetime_years: int = declare(
        20,
        "Lifetime",
        "years",
        "Years of operation. The dispatched years repeat to fill it.",
        minimum=1,
        maximum=60,
    )
    discount_percent: float = percent(
        8.0,
        "Discount rate",
        "Nominal: it includes inflation. Used for the LCOH and the NPV.",
        maximum=50,
    )
    inflation_percent: float = percent(
        0.0,
        "Inflation",
        "Raises costs from the second year, and market prices where dispatched years repeat. "
        "Fixed contract prices and support stay as they are. All results are nominal.",
        minimum=-10,
        maximum=30,
    )
    lcoh_convention: Literal["discounted", "annuity", "undiscounted_output"] = declare(
        "discounted",
        "LCOH convention",
        help="The one shown as the headline. Undiscounted output gives a much lower figure, "
        "which is no price at which the project pays.",
        choices={
            "discounted": "Discounted cost and output",
            "annuity": "Annuity",
            "undiscounted_output": "Undiscounted output",
        },
    )
    cash_timing: Literal["end_of_year", "start_of_year"] = declare(
        "end_of_year",
        "Yearly flows fall at",
        help="When a year's money and output are counted.",
        choices={"end_of_year": "The end of the year", "start_of_year": "The start of the year"},
        advanced=True,
    )
    gearing_percent: float = percent(
        0.0, "Gearing", "Debt as a share of CAPEX after grants; a cap if debt is sculpted."
    )
    interest_percent: float = percent(
        5.0, "Interest rate", "Nominal, on the opening balance.", maximum=50
    )
    tenor_years: int = declare(
        10, "Tenor", "years", "Years over which the debt is repaid.", minimum=1, maximum=60
    )
    repayment: Literal["annuity", "equal_principal", "sculpted"] = declare(
        "annuity",
        "Repayment",
        help="How the debt service is spread.",
        choices={
            "annuity": "Annuity",
            "equal_principal": "Equal principal",
            "sculpted": "Sculpted to a DSCR",
        },
    )
    target_dscr: float = declare(
        1.3,
        "Target DSCR",
        "times",
        "Cash available over debt service.",
        minimum=1,
        maximum=10,
        when={"repayment": ("sculpted",)},
    )
    tax_percent: float = percent(
        0.0, "Tax rate", "On profit after interest and depreciation.", maximum=90
    )
    carry_losses: bool = declare(
        True, "Carry losses forward", help="A year's loss lowers the tax of later years."
    )
    depreciation_years: int | None = declare(
        None,
        "Depreciation period",
        "years",
        "Straight line, on CAPEX after grants.",
        minimum=1,
        maximum=60,
        empty="The lifetime",
    )
