"""Whether the evidence undoes a change that a scenario makes to survival or breeding."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.basics.section import shown
from bayesdolphin.basics.wording import listed, number
from bayesdolphin.checks.rule import Verdict, check, raised
from bayesdolphin.files.scenario import Scenario
from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.model.biology import FIRST_BIRTH
from bayesdolphin.model.parameters import Parameter
from bayesdolphin.model.stock import Stock

MATTERS = 0.005
"""The least change in lambda that is looked at."""


@check(
    level="serious",
    rule="A scenario changes vital rates by enough to move lambda by 0.005, and data or your own "
    "`growth.rmax` undo over half of that.",
    gist="A scenario's change was mostly overruled by what is known of the stock. It does not show "
    "what would follow if that change came about.",
    remedy="A changed prior is a belief about the stock as it is. For something that happens to "
    "the stock, use `[effects]`.",
)
def change_undone(stocks: Sequence[tuple[Scenario, Stock]], seed: int) -> Iterator[Verdict]:
    """Each scenario is held against the plainest other that it differs from by its own keys."""
    plainest_first = sorted(stocks, key=lambda pair: (len(pair[0].own_keys), pair[0].name))
    for scenario, stock in stocks:
        model = scenario.model
        is_own_growth = model.growth_prior and model.growth_prior.typical is None and model.weighed
        if scenario.weight is not None or not (is_own_growth or model.growth_reads & model.fitted):
            continue
        for other, its_stock in plainest_first:
            if changed := _changed_rates(scenario, other):
                for verdict in _compared(stock, its_stock, changed, other.name, seed):
                    yield replace(verdict, scenarios=(scenario.name,))
                break


def _changed_rates(scenario: Scenario, other: Scenario) -> list[Parameter]:
    """The vital rates that its own keys move; none if the two differ in growth in any other way."""
    model, base = scenario.model, other.model
    vital = [*model.biology.reads, *{"history_rmax"} & model.parameters.keys()]
    if not set(vital) <= base.parameters.keys():
        return []
    changed = [
        model.parameters[x]
        for x in vital
        if digest(model.parameters[x]) != digest(base.parameters[x])
    ]
    if not all(scenario.states(each.key) for each in changed):
        return []
    is_moved = any(
        not np.isclose(
            each.prior.quantile(0.5), base.parameters[each.name].prior.quantile(0.5), rtol=1e-3
        )
        for each in changed
    )
    forms = [
        digest(x.biology, x.likelihoods, x.includes_bycatch) for x in (model, base) if is_moved
    ]
    return changed if len(set(forms)) == 1 else []


def _compared(
    stock: Stock, reference: Stock, changed: list[Parameter], name: str, seed: int
) -> Iterator[Verdict]:
    """The change in lambda, beside that from putting the changed priors into the reference."""
    model, typed = stock.model, {each.name for each in changed}
    values = {**stock.values, **{x: reference.values[x] for x in model.biology.reads}}
    values = PriorDraws(stock.draws, seed).of(
        changed, {x: y for x, y in values.items() if x not in typed}
    )
    if FIRST_BIRTH not in model.parameters:
        values.pop(FIRST_BIRTH, None)
    before, found, asked = (
        float(np.median(each.advised_growth))
        for each in (reference, stock, Stock.of(model, values, stock.draws))
    )
    if abs(asked - before) > MATTERS and (found - before) / (asked - before) < 0.5:
        refitted = [
            f"{each.key} comes out as {number(float(np.median(stock.values[each.name])))}"
            for each in changed
            if each.is_uncertain
        ]
        evidence = "the data" if model.growth_reads & model.fitted else "growth.rmax"
        yield raised(
            f"The change to {listed([each.key for each in changed])} would take lambda from "
            f"{before:.3f}, as in {shown(name)}, to {asked:.3f}. But a changed prior is a belief, "
            f"and under {evidence} {listed([*refitted, f'lambda is {found:.3f}'])}. To show a "
            "change that happens to the stock, whatever was measured before it, use [effects]."
        )
