"""The live model's front sheet, with its results checked against the engine's, and its IRRs."""

import numpy as np
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from h2desk.economics.appraisal import Appraisal
from h2desk.economics.lcoh import CONVENTIONS, LEAST_KG
from h2desk.economics.returns import CENT, NOT_UNIQUE
from h2desk.economics.statement import VARIANTS
from h2desk.reports.book import Book
from h2desk.reports.model.grid import Formulas
from h2desk.reports.model.inputs import add_inputs, chosen
from h2desk.reports.model.years import add_years
from h2desk.reports.sheets import Sheet, number_format
from h2desk.results.metrics import LIFETIME_METRICS

_NONE = '"not defined"'
_TOLERANCE = "0.000001"
_VAST = "[>999999999999]0.0E+0;[<-999999999999]-0.0E+0;#,##0"

_RATES = [
    -0.9999, -0.999, -0.99, -0.97, *np.arange(-95, -10, 5) / 100, *np.arange(-10, 40, 2) / 100,
    0.4, 0.5, 0.6, 0.8, 1, 1.5, 2, 3, 5, 10, 30, 100, 1000, 10_000,
]  # fmt: skip
"""Between these, a change in the NPV's sign marks an IRR."""

_ADDED_NPV = "[dated_equity^]+NPV(Discount_rate,[dated_equity:])"


def add_model_sheets(book: Book, appraisal: Appraisal, warning: str = "") -> None:
    """Each live result is named ``Result_`` and its key among the headline figures."""
    grid = Formulas(book, appraisal.years, warning)
    sheet = book.sheet("Model inputs", "Live model: results and inputs")
    sheet.paragraph(
        "Change the blue cells and the results follow. Grey cells are not live: they come from the "
        "dispatch, so change them in h2desk. Only the Model sheets recalculate. If the results are "
        "blank, enable editing."
    )
    sheet.paragraph(warning, "warning")
    _results(grid, sheet, appraisal)
    add_inputs(grid, sheet, appraisal.project)
    sheet.row += 1
    _conventions(grid, sheet)
    add_years(grid, appraisal)
    _add_rates(grid)
    grid.finish()


def _headline_lcoh(variant: int) -> str:
    first, second, third = CONVENTIONS
    return (
        f"IF({chosen('lcoh_convention', first)},LCOH_{first}_{variant},"
        f"IF({chosen('lcoh_convention', second)},LCOH_{second}_{variant},LCOH_{third}_{variant}))"
    )


def _formulas() -> dict[str, str]:
    return {
        "lcoh_eur_per_kg": _headline_lcoh(0),
        "lcoh_adjusted_eur_per_kg": _headline_lcoh(2),
        "lcoh_without_support_eur_per_kg": _headline_lcoh(1),
        "capex_eur": "-[capex^]",
        "debt_eur": "[drawn^]",
        "equity_eur": "-[equity^]",
        "npv_eur": "Result_added_npv_eur+SUMPRODUCT([existing:],[factor:])",
        "added_npv_eur": _ADDED_NPV,
        "irr": "IRR_equity",
        "project_irr": "IRR_project",
        "min_dscr": 'IF(COUNT([dscr:])=0,"no debt",MIN([dscr:]))',
        "payback_years": (
            f'IF([cumulative$]<-{CENT},"never",IF(COUNT([payback:])=0,{_NONE},MAX([payback:])))'
        ),
    }


def _results(grid: Formulas, sheet: Sheet, appraisal: Appraisal) -> None:
    sheet.header(["Results", "Live", "Unit", "Engine, as exported", "Check"], left=(0, 2))
    first, formulas = sheet.row, _formulas()
    for key, metric in LIFETIME_METRICS.items():
        label, unit, decimals = metric.label, metric.unit, metric.decimals
        row, format, value = sheet.row, number_format(unit, decimals), appraisal.answers[key].shown
        sheet.put(row, 1, label)
        sheet.put(row, 3, unit.strip("%"), align="left")
        sheet.put(row, 4, value, "fixed", format, "right")
        if key in formulas:
            grid.name(f"Result_{key}", grid.formula(sheet, 2, formulas[key], format))
            close = f"ABS(B{row}-D{row})<={_TOLERANCE}*MAX(1,ABS(D{row}))+{CENT * (unit == 'EUR')}"
            same = f"IF(COUNT(B{row},D{row})=2,{close},AND(ISTEXT(B{row}),ISTEXT(D{row})))"
            grid.formula(sheet, 5, f'IF({same},"agrees","differs")')
        else:
            sheet.put(row, 2, "not live", "fixed", align="right")
            hint = "Goal Seek finds it: set the added NPV to 0 by changing Flat_price."
            sheet.put(row, 6, hint, "note", align="left")
        sheet.row += 1
    sheet.put(sheet.row, 1, "Debt left at the end")
    sheet.put(sheet.row, 3, "EUR", align="left")
    sheet.put(sheet.row, 4, 0, "fixed", "0")
    grid.formula(sheet, 2, "ROUND([balance$],0)", "#,##0")
    grid.formula(sheet, 5, f'IF(B{sheet.row}=0,"agrees","differs")')
    checks = f"E{first}:E{sheet.row}"
    sheet.row += 1
    verdict = (
        f'IF(COUNTIF({checks},"agrees")={len(formulas) + 1},"All agree",'
        'IF(Inputs_changed>0,"Inputs were changed","MISMATCH"))'
    )
    for column in range(1, 5):
        sheet.put(sheet.row, column, "Formulas against the engine" * (column == 1), "total")
    grid.name("Model_check", grid.formula(sheet, 5, verdict, style="total"))
    warn = FormulaRule([f'E{first}="differs"'], font=Font(color="B3261E", bold=True))
    sheet.cells.conditional_formatting.add(checks, warn)
    sheet.row += 2


def _conventions(grid: Formulas, sheet: Sheet) -> None:
    """`lcoh.levelise`, for each variant and convention."""
    sheet.header(["Live LCOH (EUR/kg)", *CONVENTIONS.values()])
    for number, title in enumerate(VARIANTS):
        capital, yearly = f"[cost{number}^]", f"[cost{number}:]"
        present = f"({capital}+SUMPRODUCT({yearly},[factor:]))"
        annuity = f"AVERAGE({yearly})-PMT(Discount_rate,Lifetime,{capital})"
        formulas = {
            "discounted": f"{present}/SUMPRODUCT([made:],[factor:])",
            "annuity": f"({annuity})/AVERAGE([made:])",
            "undiscounted_output": f"{present}/SUM([made:])",
        }
        sheet.put(sheet.row, 1, title)
        for column, convention in enumerate(CONVENTIONS, 2):
            formula = f"IF(SUM([made:])>{LEAST_KG},{formulas[convention]},{_NONE})"
            grid.name(f"LCOH_{convention}_{number}", grid.formula(sheet, column, formula, "0.00"))
        sheet.row += 1


def _add_rates(grid: Formulas) -> None:
    sheet = grid.book.sheet("Model IRR", "Live model: is there one IRR?")
    sheet.paragraph(
        "A spreadsheet's IRR gives one rate even where there are several. So the NPV is worked out "
        "at many rates, and the IRR is shown only if it changes sign once, from gain to loss."
    )
    sheet.paragraph(grid.warning, "warning")
    sheet.header(["Rate", "Equity NPV (EUR)", "Changes sign", "Project NPV (EUR)", "Changes sign"])
    sheet.freeze(columns=0)
    first, last = sheet.row + 1, sheet.row + len(_RATES)
    columns = {"equity": (2, "B", "C"), "project": (4, "D", "E")}
    sheet.put(sheet.row, 1, "IRR", "section")
    for key, (column, value, change) in columns.items():
        changes = f"{change}{first}:{change}{last}"
        rate = f"IRR([dated_{key}::],INDEX(A{first}:A{last},MATCH(1,{changes},0)))"
        formula = (
            f'IF(SUM({changes})>1,"{NOT_UNIQUE}",'
            f"IF(OR(SUM({changes})=0,{value}{last}>0),{_NONE},IFERROR({rate},{_NONE})))"
        )
        grid.name(f"IRR_{key}", grid.formula(sheet, column, formula, "0.00%", "section"))
        sheet.put(sheet.row, column + 1, None, "section")
    sheet.row += 1
    for row, trial in enumerate(_RATES, first):
        sheet.put(row, 1, float(trial), "", "#,##0.00%", "left")
        for key, (column, value, _) in columns.items():
            formula = f"[dated_{key}^]+NPV(A{row},[dated_{key}:])"
            grid.formula(sheet, column, formula, _VAST)
            sheet.widen(column, 20)
            if row < last:
                grid.formula(sheet, column + 1, f"1*(({value}{row}>0)<>({value}{row + 1}>0))")
        sheet.row += 1
    sheet.widen(1, 15)
