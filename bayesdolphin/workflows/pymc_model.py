"""The PyMC model that users extend."""

import pymc as pm

from bayesdolphin.basics.errors import InputError
from bayesdolphin.files.loading import Assessment
from bayesdolphin.fit.graph.builder import whole_model


def build_model(assessment: Assessment, scenario: str | None = None) -> pm.Model:
    """One scenario, by default the first, as a PyMC model with `lambda` in it, yours to extend.

    It is the model that `assess` draws from, with every prior and likelihood and `growth.rmax`.
    It names `abundance`, `bycatch`, `bycatch_rate`, `rmax` and `lambda_with_bycatch` where they
    apply. Bycatch on unobserved effort enters at its mean. Give your draws of it to `assess`, as
    `posterior`, for the advice.
    """
    if not isinstance(assessment, Assessment):
        raise InputError("build_model takes a loaded assessment: build_model(load(path)).")
    return whole_model(assessment.scenario(scenario).model)
