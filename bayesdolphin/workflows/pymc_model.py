"""The PyMC model that users extend."""

import pymc as pm

from bayesdolphin.files.assessment import Assessment
from bayesdolphin.fit.graph.builder import whole_model


def build_model(assessment: Assessment, scenario: str | None = None) -> pm.Model:
    """One scenario, by default the first, as a PyMC model with `lambda` in it, yours to extend.

    It holds every prior and likelihood, and `abundance`, `bycatch`, `bycatch_rate`, `rmax` and
    `lambda_with_bycatch` where they apply. Bycatch on unobserved effort enters at its mean.
    """
    return whole_model(assessment.scenario(scenario).model)
