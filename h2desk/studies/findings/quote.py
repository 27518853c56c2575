"""What baseload delivery costs over take-as-produced, and the storage that makes it least."""

from dataclasses import dataclass
from typing import Any

from h2desk.studies.findings.comparison import MOST_ANSWERS, MOST_SERIES
from h2desk.studies.findings.curves import Curve, banded, each_scenario, mean
from h2desk.studies.findings.evidence import CaseResult, Evidence
from h2desk.studies.findings.parts import Findings
from h2desk.studies.plan import AS_PRODUCED
from h2desk.table import Column, Table


@dataclass(frozen=True)
class _Offer:
    """One scenario's reference, and its baseload cases from no storage up."""

    figure: str
    reference: CaseResult
    baseload: list[CaseResult]

    @property
    def levels(self) -> Curve:
        return [row.figure(self.figure) for row in self.baseload]

    @property
    def premiums(self) -> Curve:
        floor = self.reference.figure(self.figure)
        return [None if floor is None or level is None else level - floor for level in self.levels]

    def at(self, place: int | None) -> Curve:
        """The baseload cost, and its premium in EUR/kg and as a share."""
        if place is None:
            return [None] * 3
        floor, premium = self.reference.figure(self.figure), self.premiums[place]
        share = premium / floor if premium is not None and floor and floor > 0 else None
        return [self.levels[place], premium, share]


def _least(curve: Curve) -> int | None:
    """The place of the lowest value; the smallest storage where several tie."""
    known = [(round(value, 6), place) for place, value in enumerate(curve) if value is not None]
    return min(known)[1] if known else None


def quote(evidence: Evidence) -> Findings:
    *paths, storage = evidence.plan.varied
    variants: dict[str, list[_Offer]] = {}
    for key, rows in evidence.grouped(paths).items():
        offers = variants.setdefault(evidence.brief(paths, key), [])
        for row in rows:
            if row.case.role == AS_PRODUCED:
                offers.append(_Offer(evidence.figure, row, []))
            else:
                offers[-1].baseload.append(row)
    offers = [offer for group in variants.values() for offer in group]
    sizes = [row.case.varied[storage] for row in offers[0].baseload]
    x, shown = evidence.input_column(storage, sizes), list(variants.items())[: MOST_SERIES // 2]
    premiums = {name: [offer.premiums for offer in group] for name, group in shown}
    levels: dict[str, list[Curve]] = {}
    for name, group in shown:
        flat = [[offer.reference.figure(evidence.figure)] * len(sizes) for offer in group]
        levels[f"Baseload, {name}".strip(", ")] = [offer.levels for offer in group]
        levels[f"{AS_PRODUCED}, {name}".strip(", ")] = flat
    premium = evidence.column("Baseload premium")
    found = Findings(tables=[_table(evidence, offers, paths, storage, sizes)])
    found.graphs.append(banded("Baseload over take-as-produced", x, premium, premiums))
    found.graphs.append(banded(evidence.label, x, evidence.column(), levels))
    if 1 < len(evidence.plan.scenarios) <= MOST_SERIES / len(variants):
        apart = each_scenario(evidence, premiums)
        found.graphs.append(banded("Baseload premium in each scenario", x, premium, apart))
    if evidence.is_complete:
        for name, group in list(variants.items())[:MOST_ANSWERS]:
            found.answers += _answer(evidence, name, group, storage, sizes)
        found.warnings = _warnings(evidence, offers)
    return found


def _table(
    evidence: Evidence, offers: list[_Offer], paths: list[str], storage: str, sizes: list[float]
) -> Table:
    lines = []
    for offer in offers:
        best = _least(offer.levels) if all(row.outcome for row in offer.baseload) else None
        size = None if best is None else sizes[best]
        lines.append((offer.reference.figure(offer.figure), *offer.at(0), size, *offer.at(best)))
    columns = [evidence.column(AS_PRODUCED)]
    for where in ("no storage", "best storage"):
        premium = f"Premium, {where}"
        columns += map(evidence.column, (f"Baseload, {where}", premium))
        columns.append(Column(premium, "%", 1))
    columns.insert(4, Column("Best storage", "bundles" if "bundles" in storage else "kg", 0))
    names = evidence.case_columns([offer.reference.case for offer in offers], paths)
    note = f"{evidence.label}, storage costs included. Take-as-produced has no storage."
    return Table("Quote", [*names, *Table.of_rows("", columns, lines).columns], note)


def _answer(
    evidence: Evidence, name: str, offers: list[_Offer], storage: str, sizes: list[float]
) -> list[str]:
    """For the one size that is best on average, since it is chosen before the prices are known."""
    means = [mean(point) for point in zip(*(offer.premiums for offer in offers), strict=True)]
    best = _least(means)
    if best is None:
        return []

    def premium(place: int) -> str:
        amounts: list[Any] = [offer.premiums[place] for offer in offers]
        share = mean([offer.at(place)[2] for offer in offers])
        details = [] if share is None else [f"{evidence.number(100 * share, 1)}%"]
        if len(offers) > 1:
            low, high = (evidence.number(pick(amounts), 2) for pick in (min, max))
            details.append(f"{low} to {high} over {len(offers)} scenarios")
        text = evidence.amount(sum(amounts) / len(amounts))
        return f"{text} ({'; '.join(details)})" if details else text

    bare = "cannot be quoted" if means[0] is None else f"costs {premium(0)} more"
    unit = "bundles" if "bundles" in storage else "kg"
    stored = (
        f"The premium is least with {evidence.number(sizes[best], None)} {unit}: {premium(best)}"
    )
    return [
        f"{name}{': ' * bool(name)}Without storage, baseload {bare}"
        f"{' than take-as-produced' * (means[0] is not None)}. "
        f"{stored if best else 'Storage does not lower that'}."
    ]


def _warnings(evidence: Evidence, offers: list[_Offer]) -> list[str]:
    warnings = []
    if any(0 < len(offer.baseload) - 1 == _least(offer.levels) for offer in offers):
        warnings.append("In some cases the largest storage tried is the best. Try larger ones too.")
    smallest, largest = offers[0].baseload[0], offers[0].baseload[-1]
    storage = largest.case.seen(evidence.plan.project).storage
    free = not storage.rent_eur_per_year and smallest.figure("capex_eur") == largest.figure(
        "capex_eur"
    )
    if storage.total_kg and free and not smallest.failed:
        warnings.append("Storage has no rent and no CAPEX here, so the premium is understated.")
    if storage.start_kg and storage.end_level == "free":
        warnings.append("The store starts with free hydrogen, which flatters larger storage.")
    for offer in offers:
        made = [row.figure("hydrogen_kg") for row in (offer.reference, *offer.baseload)]
        known = [kg for kg in made if kg is not None]
        if known and max(known) > 1.01 * min(known):
            return [
                *warnings,
                "The cases make different amounts of hydrogen, so the premium also reflects "
                "volume. Check other offtakes and shortfalls.",
            ]
    return warnings
