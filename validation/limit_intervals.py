"""Does a limit's Monte Carlo interval hold the limit from many draws as often as it claims?"""

import numpy as np

import bayesdolphin
from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.risk.advised_limit import constant_limit
from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.files.loading import Assessment
from bayesdolphin.fit.sampling.stocks import stock_of
from bayesdolphin.results.findings.projections import Limit
from validation.table import MODELS, Comparison

CASES = "crowding", "chance_raises_the_limit", "measure_under_hypotheses"
SEEDS, DRAWS, MANY_DRAWS = 100, 4000, 400_000
LEAST_HELD, MOST_HELD = 85, 97


def limit(assessment: Assessment, draws: int, seed: int) -> Limit:
    """That of the weighted scenarios together, or else of the first."""
    rivals = [each for each in assessment.scenarios if each.weight] or assessment.scenarios[:1]
    forecasts = (Forecast(stock_of(each.model, [], draws, seed), seed) for each in rivals)
    shares = tuple(each.weight or 1.0 for each in rivals)
    return constant_limit(Mixture(tuple(forecasts), shares, (np.size,) * len(rivals)))


def limit_intervals() -> Comparison:
    table = Comparison(
        ["stock", "limit from many draws", "median interval", "seeds whose interval holds it"]
    )
    for name in CASES:
        assessment = bayesdolphin.load(MODELS.parent / "tests/fixtures/stocks" / name / "case.toml")
        settled = limit(assessment, MANY_DRAWS, seed=0).value or 0.0
        errors = (limit(assessment, DRAWS, seed).error for seed in range(1, SEEDS + 1))
        low, high = np.array([(each.low, each.high) for each in errors if each]).T
        held = np.count_nonzero((low <= settled) & (settled <= high))
        table.require(LEAST_HELD <= held <= MOST_HELD, f"{held} intervals hold it")
        interval = f"{np.median(low):.1f} to {np.median(high):.1f}"
        table.add(f"`{name}`", f"{settled:.1f}", interval, held)
    return table
