"""What the kinds that count the stock share when it has no history: one steady trend."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from bayesdolphin.basics.wording import listed
from bayesdolphin.evidence.kind import Datasets
from bayesdolphin.evidence.values import Quantity, Value
from bayesdolphin.model.parameters import Range
from bayesdolphin.model.stock import Stock

EXTRA_CV = Range(0, 3, "a CV is a ratio from 0 to 3, such as 0.2 for 20%")

_TREND = Range(-1, 1, "it is a yearly change in log abundance from -1 to 1, such as -0.05")

Trend = Annotated[
    Value,
    Quantity(
        "abundance_trend",
        "Yearly change in log abundance",
        _TREND,
        {"dist": "normal", "mean": 0, "sd": 0.1},
    ),
]


def trend_methods(stock: Stock, others: Datasets) -> Iterator[str]:
    """Each kind that counts the stock gives these sentences alike, and they are printed once."""
    if stock.history or not stock.model.series:
        return
    seen = listed([each.name for each in others.informing("abundance")])
    if np.any(stock.values.get("abundance_trend", 0)):
        yield (
            f"The recent {seen} are fitted with a steady trend, and abundance is that of "
            f"{others.last_survey}, the year of the last."
        )
    else:
        yield f"The recent {seen} are pooled as estimates of one unchanging abundance."
