"""Barataria Bay's bottlenose dolphins after the oil spill of 2010, beside the published figures.

The inputs are those of the CARMMHA project's public model (Schwacke, Marques and others).
"""

import bayesdolphin
from validation.table import Comparison

STOCK = {
    "year": 2010,
    "abundance.estimate": 3034,
    "survival": {
        "model": "siler",
        "juvenile_hazard": 0.250,
        "juvenile_decline": 0.875,
        "constant_hazard": 0.0042,
        "senescent_hazard": 0.01317,
        "senescent_growth": 0.0663,
        "max_age": 60,
    },
    "reproduction": {"age_at_first_birth": 10, "calving_interval": 1 / 0.35},
    "projection": {"depletion": 0.95, "shape": 9.9, "years": 75},
    "effects.oil": {
        "survival": 0.868,
        "births": 0.70,
        "to_year": 2010,
        "fades_over": 13,
        "born_by": 2010,
    },
}
UNCERTAIN = {
    "abundance.estimate": {"dist": "normal", "mean": 3034, "sd": 228},
    "effects.oil.survival": {"dist": "beta", "interval": [0.739, 0.965], "probability": 0.95},
}
_FIGURES = {  # the authors', the reference at the central values, and its rounding
    "lost_animal_years": ("Lost animal-years", ",.0f", 30_993, 36_600, 100),
    "largest_fall": ("Largest fall", ".1%", 0.446, 0.49, 0.01),
    "years_to_recovery": ("Years to recovery", ".0f", 35, 38, 1),
}


def barataria_bay() -> Comparison:
    central = bayesdolphin.load(STOCK)
    exact, uncertain = (
        bayesdolphin.assess(each).impact().set_index("measure")
        for each in (central, central.changed(UNCERTAIN))
    )
    table = Comparison(
        ["figure", "published", "reference", "ours", "ours with uncertainty (90% interval)"]
    )
    for name, (label, shape, published, reference, allowed) in _FIGURES.items():
        ours = exact["median"][name]
        table.require(abs(ours - reference) <= allowed, f"{label} is {ours:{shape}}")
        spread = (format(uncertain[x][name], shape) for x in ("median", "q05", "q95"))
        figures = (format(each, shape) for each in (published, reference, ours))
        table.add(label, *figures, "{} ({} to {})".format(*spread))
    return table
