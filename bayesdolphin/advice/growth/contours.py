"""Reilly & Barlow's panels: lambda over calf and adult survival."""

import numpy as np

from bayesdolphin.demography.lotka import growth_rate
from bayesdolphin.model.biology import FIRST_BIRTH, LAST_BIRTH
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.biology import ContourPanel

_INTERVALS = (2.0, 3.0, 4.0)
_POINTS = 13


def contour_panels(stock: Stock) -> list[ContourPanel]:
    """For two-stage survival: their calving intervals by three ages at first birth.

    The ages are the stock's own median, to a whole year, and two years either side. The grid
    spans their ranges, widened to hold the stock. Other parameters stay at their medians.
    """
    values = stock.values
    if "adult_survival" not in values or "calving_interval" not in values:
        return []
    medians = {name: np.median(values[name], axis=0, keepdims=True) for name in stock.biology.reads}

    def axis(name: str, low: float, high: float) -> np.ndarray:
        lowest, highest = np.quantile(values[name], [0.01, 0.99])
        return np.linspace(
            max(min(low, lowest - 0.01), 0.01), min(max(high, highest + 0.01), 1), _POINTS
        )

    calf, adult = axis("calf_survival", 0.5, 0.95), axis("adult_survival", 0.85, 0.97)
    centre, max_age = round(float(np.median(values[FIRST_BIRTH]))), stock.biology.survival.max_age
    oldest = min(max_age or stock.classes, np.min(medians.get(LAST_BIRTH, np.inf)))
    ages = [age for age in (centre - 2, centre, centre + 2) if 1 <= age <= oldest]
    panels = []
    for age in ages:
        for interval in _INTERVALS:
            grid = {"calf_survival": calf[:, None], "adult_survival": adult[None, :]}
            grid |= {FIRST_BIRTH: np.array(float(age)), "calving_interval": np.array(interval)}
            growth = growth_rate(stock.biology.life_history(medians | grid).schedule(stock.classes))
            panels.append(
                ContourPanel(interval, age, calf.tolist(), adult.tolist(), growth.round(5).tolist())
            )
    return panels
