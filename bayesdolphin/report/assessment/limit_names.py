"""The limits, in words that need no glossary."""

from bayesdolphin.report.phrases import is_certain
from bayesdolphin.results.findings.whole import ScenarioFindings

_NAMES = {
    "rmax": "the stock's growth rate",
    "half_rmax": "half the stock's growth rate",
    "quarter_rmax": "a quarter of the stock's growth rate",
    "pbr": "the PBR limit",
    "mpbr": "the modified PBR limit",
    "tenth_pbr": "a tenth of the PBR limit",
    "catch_limit_algorithm": "the IWC algorithm's limit",
    "percent_1": "1% of the stock",
    "percent_1_7": "1.7% of the stock",
    "percent_2": "2% of the stock",
    "percent_4": "4% of the stock",
}
_RULES = {
    "rmax": "the stock's yearly growth",
    "half_rmax": "half the stock's yearly growth",
    "quarter_rmax": "a quarter of the stock's yearly growth",
    "pbr": "PBR",
    "mpbr": "modified PBR",
    "tenth_pbr": "a tenth of PBR",
    "catch_limit_algorithm": "the IWC algorithm's figure",
}
PBR = "PBR is the potential biological removal, a standard formula for a limit."


def deaths(scenarios: list[ScenarioFindings], bycatch: str = "bycatch") -> str:
    """The words for the deaths that the fixed limits apply to: "bycatch", with any other deaths."""
    return f"{bycatch} with other deaths" if any(x.has_other_deaths for x in scenarios) else bycatch


def chance_above(scenarios: list[ScenarioFindings], bycatch: str = "bycatch") -> str:
    return f"Chance that {deaths(scenarios, bycatch)} is above"


def above(scenarios: list[ScenarioFindings], bycatch: str = "bycatch") -> str:
    """The head over the limits' columns, which hold yes or no if every input is exact."""
    if all(map(is_certain, scenarios)):
        return f"Is {deaths(scenarios, bycatch)} above"
    return chance_above(scenarios, bycatch)


def limit_name(key: str) -> str:
    return _NAMES.get(key, f'the limit "{key}"')


def rule_name(key: str) -> str:
    """A fixed limit's name on page one, where only the advised figure is called a limit."""
    return _RULES.get(key) or _NAMES.get(key, f'the rule "{key}"')
