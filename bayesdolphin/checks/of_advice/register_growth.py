"""Whether the fitted rates give the growth that a register itself shows."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.lotka import growth_rate
from bayesdolphin.evidence.register.likelihood import RegisterDeaths
from bayesdolphin.model.stock import Stock

MATTERS = 0.01

_DRAWS = 4000


@check(
    level="serious",
    rule="A register's own growth is outside the 95% interval of lambda as stated, and over "
    "0.01 from its median.",
    gist="The counts of known animals do not show the growth that the advice uses.",
    remedy="Look at the calving interval, and at the ages at first and last birth.",
)
def register_growth(stock: Stock, outcomes: Outcomes) -> Iterator[Verdict]:
    register = stock.model.likelihood(RegisterDeaths)
    lives = register.lives if register else None
    if lives is None or lives.growth is None:
        return
    low, fitted, high = np.quantile(growth_rate(stock.sample(_DRAWS).stated), [0.025, 0.5, 0.975])
    facts = (
        f"From {lives.years[0]:.0f} to {lives.years[-1]:.0f}, the animals in the register changed "
        f"in number by a factor of {lives.growth:.3f} a year. The survival and calving used here "
        f"give lambda {fitted:.3f}."
    )
    if abs(fitted - lives.growth) <= MATTERS or low <= lives.growth <= high:
        yield passed(f"{facts} The two agree.")
    else:
        message = (
            f"{facts} The two differ. Look at the calving interval and the ages at first and last "
            "birth. A register that began with mostly young, or mostly old, animals would also "
            "explain it."
        )
        yield raised(message)
