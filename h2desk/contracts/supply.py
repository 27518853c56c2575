"""Own generators and PPAs as one kind of thing: a source of power."""

from dataclasses import dataclass

import numpy as np

from h2desk.common import Floats
from h2desk.contracts.ppa import delivery_share
from h2desk.project.agreements import Ppa
from h2desk.project.assets import Generator
from h2desk.series.case import Case


@dataclass(frozen=True, eq=False)
class Source:
    path: str
    """``generators.ID`` or ``ppas.ID``."""
    title: str
    available_mw: Floats
    """Before curtailment; zero for an as-consumed PPA."""
    is_ppa: bool
    on_site: bool
    curtailable: bool
    renewable: bool = True
    existing: bool = False
    consumption_share: float = 0.0
    """The share of the plant's load that an as-consumed PPA supplies."""
    resale_fee_eur_per_mwh: float = 0.0


def sources(case: Case) -> tuple[Source, ...]:
    return (
        *(_generator(generator, case) for generator in case.project.generators),
        *(_ppa(ppa, case) for ppa in case.project.ppas),
    )


def _generator(generator: Generator, case: Case) -> Source:
    return Source(
        f"generators.{generator.id}",
        generator.title,
        generator.capacity_mw * case.series(generator.series),
        is_ppa=False,
        on_site=True,
        curtailable=generator.curtailable,
        existing=generator.existing,
    )


def _ppa(ppa: Ppa, case: Case) -> Source:
    metered = ppa.shape != "as_consumed"
    return Source(
        f"ppas.{ppa.id}",
        ppa.title,
        ppa.capacity_mw * delivery_share(ppa, case) if metered else np.zeros(len(case.calendar)),
        is_ppa=True,
        on_site=ppa.delivery == "on_site",
        curtailable=ppa.curtailable and ppa.applies("curtailable"),
        renewable=ppa.renewable,
        consumption_share=0.0 if metered else ppa.consumption_share_percent / 100,
        resale_fee_eur_per_mwh=ppa.resale_fee_eur_per_mwh if metered else 0.0,
    )
