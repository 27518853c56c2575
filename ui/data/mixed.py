"""The warning that real and synthetic prices are mixed."""

from contextlib import suppress

from h2desk.errors import InputError
from h2desk.project.model import Project
from h2desk.project.paths import in_scenario


def mixed_prices_text(project: Project) -> str:
    """A warning if some scenarios run on real prices and others on synthetic ones."""
    synthetic, is_fair = {}, False
    for scenario in project.scenario_titles:
        with suppress(InputError, KeyError):  # a run reports the scenario's fault
            seen = in_scenario(project, scenario)
            synthetic[scenario] = seen.series[seen.market.price_series].synthetic
            is_fair |= any(ppa.pricing == "fair" for ppa in seen.ppas)
    if len(set(synthetic.values())) < 2:
        return ""
    effect = (
        "A fair PPA price averages the real ones and the synthetic ones apart."
        if is_fair
        else "A study across scenarios would mix the two."
    )
    return (
        f"Prices are still synthetic in {sum(synthetic.values())} of {len(synthetic)} scenarios. "
        f"{effect} Remove those scenarios or give them real prices."
    )
