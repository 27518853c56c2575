"""The yearly rows of the live model. Each follows a function of `h2desk.economics`."""

from h2desk.economics.appraisal import LINES, Appraisal
from h2desk.economics.cashflow import SCULPTING_PASSES
from h2desk.economics.returns import CENT
from h2desk.economics.statement import STATEMENT_NOTE, VARIANTS
from h2desk.reports.model.grid import Formulas, Timeline
from h2desk.reports.model.inputs import chosen

_AT_END = chosen("cash_timing", "end_of_year")
_TENOR = "MIN(Tenor,Lifetime)"


def add_years(grid: Formulas, appraisal: Appraisal) -> None:
    note = f"{STATEMENT_NOTE} Grey rows come from the dispatch and follow no input."
    rows = grid.timeline("Model years", "Live model: year by year", note)
    _timing(rows, appraisal)
    _operation(rows, appraisal)
    _existing(rows, appraisal)
    _project(rows)
    _debt(rows)
    _equity(rows)
    _returns(rows)
    _costs(rows, appraisal)
    _add_sculpting(grid)


def _tax(rows: Timeline, key: str, title: str, profit: str) -> None:
    rows.live(f"{key}_profit", "Profit before tax", profit)
    carried = f"IF({chosen('carry_losses', True)},MAX(0,[{key}_losses<]-[{key}_profit]),0)"
    rows.live(f"{key}_losses", "Losses carried forward", carried, "0")
    rows.live(key, title, f"-Tax_rate*MAX(0,[{key}_profit]-[{key}_losses<])")


def _timing(rows: Timeline, appraisal: Appraisal) -> None:
    rows.section("Timing and volumes")
    rows.live("year", "Year of operation", "[year<]+1", "0")
    factor = f"(1+Discount_rate)^-IF({_AT_END},[year],[year]-1)"
    rows.live("factor", "Discount factor", factor, "1", decimals=4)
    rows.fixed("index", "Inflation index", appraisal.costs.index, decimals=4)
    rows.fixed("made", "Hydrogen produced (kg)", appraisal.operation.hydrogen_kg)
    rows.fixed("sold", "Hydrogen sold (kg)", appraisal.operation.sold_kg)
    rows.fixed("contracted", "Its value as contracted", appraisal.lines_eur["hydrogen_sales"])


def _operation(rows: Timeline, appraisal: Appraisal) -> None:
    rows.section("Operation")
    sales = "IF(ISNUMBER(Flat_price),Flat_price*[sold],[contracted])"
    rows.live("sales", LINES["hydrogen_sales"], sales)
    for key, eur in appraisal.lines_eur.items():
        if key == "support" or (eur.any() and key not in ("hydrogen_sales", "opex")):
            rows.fixed(key, LINES[key], eur)
    rows.live("opex", LINES["opex"], "-Total_OPEX*[index]")
    rows.live("operating", "Operating cash flow", "SUM([sales]:[opex])", total=True)


def _existing(rows: Timeline, appraisal: Appraisal) -> None:
    rows.section("Existing generators on their own")
    title = "Their cash flow after tax"
    if not appraisal.has_existing:
        rows.live("existing", f"{title} (there are none)", "0")
        return
    rows.fixed("existing_sales", "Power sales and support", appraisal.operation.existing_eur)
    _tax(rows, "existing_tax", "Tax", "[existing_sales]-Existing_generators_OPEX*[index]")
    rows.live("existing", title, "[existing_tax_profit]+[existing_tax]", total=True)


def _project(rows: Timeline) -> None:
    rows.section("The project with no debt")
    rows.live("capex", "CAPEX, less what is sunk", "", "Existing_generators_CAPEX-Total_CAPEX")
    rows.live("grant", "Grants", "", "-Grant_share*[capex]")
    rows.live("investment", "Investment to be funded", "", "-[capex]-[grant]")
    rows.live("credit", "Tax credits", "IF([year]=1,-Tax_credit_share*[capex^],0)")
    period = "MIN(Depreciation_years,Lifetime)"
    rows.live("depreciation", "Depreciation", f"IF([year]<={period},[investment^]/{period},0)")
    _tax(rows, "plain_tax", "Tax", "[operating]-[depreciation]")
    flow = "[operating]+[plain_tax]-[existing]+[credit]"
    rows.live("project", "Project cash flow", flow, "-[investment]", total=True)


def _debt(rows: Timeline) -> None:
    rows.section("Debt")
    last = f"pass{SCULPTING_PASSES}"
    sculpted, annuity = (chosen("repayment", kind) for kind in ("sculpted", "annuity"))
    rows.live("drawn", "Debt drawn", "", f"IF({sculpted},[{last}_balance^],Gearing*[investment])")
    rows.live("interest", "Interest", "-Interest_rate*[balance<]")
    principal = (
        f"IF([year]>{_TENOR},0,IF({sculpted},-[{last}_service]-[interest],"
        f"IF({annuity},PMT(Interest_rate,{_TENOR},[drawn^])-[interest],-[drawn^]/{_TENOR})))"
    )
    rows.live("principal", "Principal repaid", principal)
    rows.live("service", "Debt service", "[interest]+[principal]", total=True)
    rows.live("balance", "Debt outstanding", "[balance<]+[principal]", "[drawn]")


def _equity(rows: Timeline) -> None:
    rows.section("Equity")
    _tax(rows, "tax", "Tax", "[operating]-[depreciation]+[interest]")
    rows.live("cfads", "Cash available for debt service", "[operating]+[tax]-[existing]")
    rows.live("dscr", "DSCR (times)", f'IF(-[service]>{CENT},-[cfads]/[service],"")', decimals=2)
    flow = "[cfads]+[service]+[credit]"
    rows.live("equity", "Cash flow to equity", flow, "[drawn]-[investment]", total=True)


def _returns(rows: Timeline) -> None:
    rows.section("Flows by the time at which they fall")
    for key, title in (("project", "Project flow, dated"), ("equity", "Equity flow, dated")):
        yearly = f"ROUND(IF({_AT_END},[{key}],N([{key}>])),6)"
        start = f"ROUND([{key}]+IF({_AT_END},0,[{key}>]),6)"
        rows.live(f"dated_{key}", title, yearly, start)
    rows.live(
        "cumulative", "Cumulative, to equity", "[cumulative<]+[dated_equity]", "[dated_equity]"
    )
    turns = f"AND([cumulative<]<-{CENT},[cumulative]>=-{CENT})"
    payback = f'IF({turns},[year]-1-[cumulative<]/[dated_equity],"")'
    rows.live("payback", "Turns positive after (years)", payback, decimals=1)


def _costs(rows: Timeline, appraisal: Appraisal) -> None:
    """A row ``cost0``, ``cost1``... for each of `VARIANTS`."""
    operation = appraisal.operation
    rows.section("Costs that the LCOH levelises (cost is positive)")
    rows.fixed("alone", "Net power income with no hydrogen", operation.alone_eur)
    rows.fixed("alone_support", "Of which support", operation.alone_support_eur)
    for number, (title, (adjusted, supported)) in enumerate(VARIANTS.items()):
        capital, yearly = "-[capex]", "[sales]-[operating]" + "+[support]" * (not supported)
        if adjusted:
            capital = f"({capital}-New_generators_CAPEX)"
            yearly += "+[alone]-(New_generators_OPEX+Existing_generators_OPEX)*[index]"
            yearly += "-[alone_support]" * (not supported)
        capital += "*(1-Grant_share-Tax_credit_share*[factor>])" * supported
        rows.live(f"cost{number}", title, yearly, capital)


def _add_sculpting(grid: Formulas) -> None:
    note = (
        "Used only while the repayment is sculpted. Debt depends on tax, and tax on the "
        "interest. Each pass takes the interest of the pass before, so nothing is circular."
    )
    rows = grid.timeline("Model sculpting", "Live model: sculpted debt", note)
    interest = ""
    for number in range(1, SCULPTING_PASSES + 1):
        key = f"pass{number}"
        rows.section(f"Pass {number}")
        _tax(rows, f"{key}_tax", "Tax", f"[operating]-[depreciation]{interest}")
        cash = f"MAX(0,[operating]+[{key}_tax]-[existing])"
        most = f"IF([year]>{_TENOR},0,{cash}/Target_DSCR)"
        worth = f"NPV(Interest_rate,[{key}_most:])"
        rows.live(f"{key}_most", "Service at the target DSCR, and its value", most, worth)
        scale = f"IF([{key}_most^]>0,[{key}_balance^]/[{key}_most^],0)"
        rows.live(f"{key}_service", "Service within the gearing cap", f"[{key}_most]*{scale}")
        balance = f"[{key}_balance<]*(1+Interest_rate)-[{key}_service]"
        drawn = f"MIN([{key}_most],Gearing*[investment^])"
        rows.live(f"{key}_balance", "Debt outstanding", balance, drawn, total=True)
        interest = f"-Interest_rate*[{key}_balance<]"
