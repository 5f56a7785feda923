"""The advice in plain sentences, for the page, the terminal and the notebook alike."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from bayesdolphin.records import (
    Chance,
    Check,
    Findings,
    Outlook,
    SafeBycatch,
    ScenarioFindings,
    Span,
)
from bayesdolphin.wording import chance, counted, listed, number, percent

HEADLINE_LIMITS = ("rmax", "half_rmax", "quarter_rmax", "pbr")
SHORT_NAMES = {
    "rmax": "rmax",
    "half_rmax": "½ rmax",
    "quarter_rmax": "¼ rmax",
    "pbr": "PBR",
    "mpbr": "Modified PBR",
    "tenth_pbr": "10% of PBR",
    "percent_1": "1% of abundance",
    "percent_1_7": "1.7% of abundance",
    "percent_2": "2% of abundance",
    "percent_4": "4% of abundance",
}


@dataclass(frozen=True)
class Table:
    caption: str
    header: list[str]
    rows: list[list[str]]


def interval(span: Span | None, shown: Callable[[float], str] = number, named: bool = False) -> str:
    """A median, with its 90% interval unless the value is fixed."""
    if span is None:
        return "-"
    low, median, high = (shown(x) for x in (span.q05, span.median, span.q95))
    return median if low == high else f"{median} ({'90% interval ' * named}{low} to {high})"


def growth_factor(value: float) -> str:
    return f"{value:.3f}"


def with_scenarios(check: Check) -> str:
    """The check's message, and which scenarios it is about unless it is about all."""
    names = listed([f'"{name}"' for name in check.scenarios], most=4)
    return f"{check.message} (In {names}.)" if names else check.message


def warnings(checks: list[Check]) -> list[Check]:
    """The checks that stand above the advice, failures first."""
    return sorted((x for x in checks if x.stands_above_advice), key=lambda x: x.status != "fail")


def lesser_warnings(checks: list[Check]) -> str:
    count = sum(each.status == "warn" and not each.is_serious for each in checks)
    return f" The checks hold {counted(count, 'lesser warning')}." if count else ""


def basis(findings: Findings) -> str:
    if fitted := dict.fromkeys(
        name for fit in findings.fits if fit.convergence for name in fit.data
    ):
        return f"Fitted to data on {listed(list(fitted))}; all else rests on the priors."
    return (
        "No data were fitted: this is propagation of priors, and says what the stated inputs imply."
    )


def advice(findings: Findings) -> list[str]:
    """Short paragraphs: the reference scenario's risk and future, and how far the others depart."""
    reference, *others = findings.scenarios
    growth = _growth(reference)
    if others:
        growth = f'In "{reference.name}", {growth[0].lower()}{growth[1:]}'
    return [
        " ".join([growth, *_risk(reference)]),
        *([_future(reference, reference.outlook)] if reference.outlook else _today(reference)),
        *([_across(findings.scenarios) + _safe_across(findings.scenarios)] if others else []),
    ]


def _growth(found: ScenarioFindings) -> str:
    if (rmax := found.quantities.get("rmax")) is None:
        growth = interval(found.quantities["lambda"], lambda x: percent(x - 1), named=True)
        return f"The stock, as fished, changes by {growth} a year."
    rate = interval(rmax, percent, named=True)
    if rmax.median < 0:
        likely = " most likely" * (rmax.q95 > 0)
        return f"The rates{likely} give no growth even without bycatch: a yearly change of {rate}."
    return f"The stock can grow by {rate} a year at low density and without bycatch."


def _risk(found: ScenarioFindings) -> Iterator[str]:
    animals, rate = found.quantities.get("bycatch"), found.quantities.get("bycatch_rate")
    if animals and animals.q95 == 0:
        yield "Bycatch takes no animals today."
        if found.decline.value < 0.05:
            return
    elif animals:
        share = f", or {_share(rate.median)} of the stock" if rate else ""
        yield f"Bycatch takes {interval(animals, named=True)} animals a year{share}."
    elif rate:
        yield f"Bycatch takes {interval(rate, _share, named=True)} of the stock a year."
    limits = [found.limit(key) for key in dict.fromkeys([found.main_limit, "pbr"])]
    chances = [(x.exceedance.value, x.label) for x in limits if x and x.exceedance]
    if chances and _is_certain(found):
        verdicts = [f"{'exceeds' if p > 0.5 else 'is within'} {label}" for p, label in chances]
        yield f"With every input taken as exact, this {listed(verdicts)}."
    elif chances:
        first, *rest = [(label, chance(p)) for p, label in chances]
        also = "".join(f"; for {label} it is {p}" for label, p in rest)
        yield f"The chance that this exceeds {first[0]} is {first[1]}{also}."
        if "rmax" in found.main_limit and found.decline.value >= 0.05 and not found.compensation:
            yield (
                f"The first includes the chance, {chance(found.decline.value)}, that the stock "
                "cannot grow at all."
            )


def _today(found: ScenarioFindings) -> list[str]:
    """Where a history leaves the stock, if no projection says so."""
    if found.trajectory is None:
        return []
    share = interval(found.quantities["depletion"], lambda x: f"{x:.2f}", named=True)
    return [
        f"In {found.trajectory.past.x[-1]:.0f} the stock numbers about "
        f"{number(found.quantities['abundance'].median)} animals, which is {share} of its "
        "carrying capacity."
    ]


def _share(rate: float) -> str:
    """Some bycatch must not read as none."""
    return "under 0.1%" if 0 < rate < 0.0005 else percent(rate)


def _is_certain(found: ScenarioFindings, in_future: bool = False) -> bool:
    """Whether all draws are alike. Noise may make the future uncertain when nothing else is."""
    return not any(
        x.sd > 0 for name, x in found.quantities.items() if in_future or name != "final_depletion"
    )


def how_likely(found: ScenarioFindings, happens: Chance | None, in_future: bool = False) -> str:
    """A chance; or yes or no where every input is a number, since "over 99%" would mislead."""
    if happens is None:
        return "-"
    if _is_certain(found, in_future):
        return "yes" if happens.value > 0.5 else "no"
    if in_future and found.outlook:
        return chance_beside(happens.value, found.outlook.objective_probability)
    return chance(happens.value)


def objective(depletion: float, probability: float, years: int) -> str:
    return (
        f"to be above {depletion:g} of carrying capacity after {counted(years, 'year')}, "
        f"with probability {probability:g}"
    )


def chance_beside(probability: float, needed: float) -> str:
    """A chance that falls short of the objective must not round up to it."""
    if probability < needed and chance(probability) == chance(needed):
        return f"{math.floor(1000 * probability) / 10}%"
    return chance(probability)


def cut_in_words(cut: float) -> str:
    """Rounded up, so that the figure printed is enough."""
    return f"{math.ceil(100 * cut)}%" if cut <= 0.99 else "over 99%"


def _future(found: ScenarioFindings, outlook: Outlook) -> str:
    safe, needed = found.advised_bycatch or outlook.safe_bycatch, outlook.objective_probability
    is_assumed = any(each.name == "depletion" for each in found.inputs)
    start = interval(found.quantities["depletion"], lambda x: f"{x:.2f}")
    opening = (
        f"The objective is {objective(outlook.objective_depletion, needed, outlook.years)}; "
        f"the stock starts from an {'assumed' if is_assumed else 'estimated'} share of {start}."
    )
    if _is_certain(found, in_future=True):
        verdict = "is met" if outlook.meets_objective.value > 0.5 else "is missed"
        opening += f" With {outlook.bycatch}, and every input taken as exact, it {verdict}."
    else:
        meets = how_likely(found, outlook.meets_objective, in_future=True)
        opening += f" With {outlook.bycatch}, the chance is {meets}."
    return f"{opening}{_collapse(found, outlook)} {_limit(found, outlook, safe)}"


def _collapse(found: ScenarioFindings, outlook: Outlook) -> str:
    if found.long_run is None or (collapse := found.long_run.collapse.value) < 0.01:
        return ""
    if not _is_certain(found, in_future=True):
        return f" The chance that the stock dies out in the end is {chance(collapse)}."
    if outlook.meets_objective.value > 0.5:
        return " But the stock goes on falling after that year, and dies out."
    return " In the end the stock dies out."


def _limit(found: ScenarioFindings, outlook: Outlook, safe: SafeBycatch) -> str:
    at_horizon = outlook.safe_bycatch
    if at_horizon.value is None:
        best = how_likely(found, outlook.meets_objective_without_bycatch, in_future=True)
        even = "not even none" if best == "no" else f"with none, the chance is {best}"
        return f"No level of bycatch meets the objective: {even}."
    lasting = " for ever" * bool(found.long_run)
    if safe.value is None:
        limit = "No level of bycatch meets the objective for ever, not even none."
    else:
        limit = (
            f"The largest constant bycatch that meets the objective{lasting} is "
            f"{safe.in_words}.{_cut(found, safe)}"
        )
    if at_horizon.in_words != safe.in_words:
        limit += f" Up to {at_horizon.in_words} would meet it in year {outlook.years}, but would not last."
    return limit + _beyond_the_horizon(found, at_horizon)


def _cut(found: ScenarioFindings, safe: SafeBycatch) -> str:
    if safe.cut is None or safe.value is None:
        return ""
    bycatch = found.quantities["bycatch_rate" if safe.unit == "rate" else "bycatch"]
    if found.long_run and safe.unit == "animals":
        bycatch = found.quantities.get("bycatch_latest", bycatch)
    is_today = found.settings.get("bycatch.effort_multiplier", "1") == "1"
    subject = "Today's bycatch" if is_today else "The bycatch after the change in effort"
    if safe.cut:
        uncertain = ", allowing for its uncertainty," if bycatch.sd > 0 else ""
        verdict = f" {subject}{uncertain} would have to fall by {cut_in_words(safe.cut)}."
    else:
        verdict = f" {subject} needs no cut."
    is_held_as_rate = found.outlook and found.outlook.bycatch == "bycatch at a constant rate"
    if (
        (1 - safe.cut) * bycatch.median > 1.05 * safe.value
        and is_held_as_rate
        and safe.unit != "rate"
    ):
        verdict += (
            " Its median would still be above that limit: it is held as a share of the stock, so "
            "it takes fewer animals from a smaller stock, which a fixed number does not."
        )
    elif (1 - safe.cut) * bycatch.median > 1.05 * safe.value:
        verdict += (
            " Its median would still be above that limit: it is judged draw by draw, together "
            "with the stock's size, while one fixed figure must suit every draw."
        )
    return verdict


def _beyond_the_horizon(found: ScenarioFindings, safe: SafeBycatch) -> str:
    """Over a few years, an objective can be met by running the stock down."""
    limit = found.limit("rmax")
    rmax = limit and (limit.rate if safe.unit == "rate" else limit.animals)
    if rmax and safe.value and safe.value > rmax.median:
        return " That is more than the stock can grow by, and will do for this period only."
    return ""


def _across(scenarios: list[ScenarioFindings]) -> str:
    limits = [each.limit(scenarios[0].main_limit) for each in scenarios]
    chances = [x.exceedance.value for x in limits if x and x.exceedance]
    if len(chances) == len(scenarios) and limits[0]:
        if any(map(_is_certain, scenarios)):
            if not (count := sum(p > 0.5 for p in chances)):
                return (
                    f"In no scenario is bycatch more likely than not to exceed {limits[0].label}."
                )
            return (
                f"Bycatch is more likely than not to exceed {limits[0].label} in {count} of the "
                f"{len(scenarios)} scenarios."
            )
        subject = f"the chance of exceeding {limits[0].label}"
        low, high = chance(min(chances)), chance(max(chances))
    else:
        medians = [each.quantities["lambda"].median for each in scenarios]
        subject, low, high = (
            "median lambda",
            growth_factor(min(medians)),
            growth_factor(max(medians)),
        )
    extent = f"is {low}" if low == high else f"runs from {low} to {high}"
    return f"Across the {len(scenarios)} scenarios, {subject} {extent}."


def _safe_across(scenarios: list[ScenarioFindings]) -> str:
    limits = [each.advised_bycatch for each in scenarios if each.advised_bycatch]
    if len({each.unit for each in limits}) != 1:
        return ""
    low, high = (pick(limits, key=lambda each: each.value or 0) for pick in (min, max))
    if low.in_words == high.in_words:
        return ""
    if low.value is None:
        return (
            f" In {sum(each.value is None for each in limits)} of them, no level of bycatch meets "
            "the objective."
        )
    return (
        f" The largest bycatch that meets the objective runs from {low.in_words} to "
        f"{high.in_words}."
    )


def headline_table(findings: Findings) -> Table:
    """Scenarios by thresholds."""
    present = [x.key for each in findings.scenarios for x in each.limits if x.exceedance]
    mains = [each.main_limit for each in findings.scenarios]
    keys = [
        key
        for key in dict.fromkeys(present)
        if key in HEADLINE_LIMITS or key in mains or key not in SHORT_NAMES
    ][:8]
    has_collapse = any(each.long_run for each in findings.scenarios)
    rows = []
    for each in findings.scenarios:
        limits = [each.limit(key) for key in keys]
        cells = [how_likely(each, x.exceedance if x else None) for x in limits]
        if each.outlook:
            cells += [_in_future(each, each.outlook.decline)]
        else:
            cells += [how_likely(each, each.decline_with_bycatch or each.decline)]
        cells += [
            _in_future(each, each.long_run.collapse if each.long_run else None)
        ] * has_collapse
        rows.append([each.name, interval(each.quantities["lambda"], growth_factor), *cells])
    crowded = " (at carrying capacity, where rates are stated for it)" * any(
        x.compensation and "life_history_lambda" not in x.quantities for x in findings.scenarios
    )
    caption = f"Lambda is the yearly growth factor{crowded}: median and 90% equal-tailed interval. "
    caption += "Then the chance that bycatch exceeds each limit. " * bool(keys)
    caption += _meaning_of_decline(findings.scenarios)
    caption += " Collapse is the chance that the stock dies out in the end." * has_collapse
    caption += " Yes and no mark scenarios without uncertainty." * any(
        map(_is_certain, findings.scenarios)
    )
    header = ["Scenario", "Lambda", *(SHORT_NAMES.get(k, k) for k in keys), "Decline"]
    return Table(caption, header + ["Collapse"] * has_collapse, rows)


def _in_future(found: ScenarioFindings, happens: Chance | None) -> str:
    if happens and not _is_certain(found, in_future=True):
        return chance(happens.value)
    return how_likely(found, happens, in_future=True)


def _meaning_of_decline(scenarios: list[ScenarioFindings]) -> str:
    projected = "the projected stock ends lower than it is today"
    fished = " with bycatch" * any(each.decline_with_bycatch for each in scenarios)
    unprojected = f"lambda{fished} is under 1"
    if all(each.outlook for each in scenarios):
        return f"Decline is the chance that {projected}."
    if any(each.outlook for each in scenarios):
        return f"Decline is the chance that {projected}; without a projection, that {unprojected}."
    return f"Decline is the chance that {unprojected}."
