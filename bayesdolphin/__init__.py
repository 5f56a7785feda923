"""Bayesian assessment of dolphin bycatch from very little data.

    result = bayesdolphin.assess(bayesdolphin.load("dusky_dolphin.toml"))
    result.save("reports/dusky")

The deterministic core is in `bayesdolphin.demography`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bayesdolphin.basics.errors import InputError
    from bayesdolphin.files.loading import Assessment, load
    from bayesdolphin.fit.graph.tensors import growth_rate_tensor
    from bayesdolphin.workflows.assessing import assess
    from bayesdolphin.workflows.catch_limit import catch_limit
    from bayesdolphin.workflows.pymc_model import build_model
    from bayesdolphin.workflows.result import Result, open_result

__all__ = [
    "Assessment",
    "InputError",
    "Result",
    "assess",
    "build_model",
    "catch_limit",
    "growth_rate_tensor",
    "load",
    "open_result",
]

_HOMES = {
    "Assessment": "files.loading",
    "InputError": "basics.errors",
    "Result": "workflows.result",
    "assess": "workflows.assessing",
    "build_model": "workflows.pymc_model",
    "catch_limit": "workflows.catch_limit",
    "growth_rate_tensor": "fit.graph.tensors",
    "load": "files.loading",
    "open_result": "workflows.result",
}


def __getattr__(name: str) -> Any:
    """Import on first use, since PyMC takes seconds to load and most commands never need it."""
    if name not in _HOMES:
        raise AttributeError(f"module 'bayesdolphin' has no attribute {name!r}")
    return getattr(import_module(f"bayesdolphin.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
