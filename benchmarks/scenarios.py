"""What effects, hypotheses, whole animals and years cost, beside plain scenarios."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.against_release import command_of
from benchmarks.measure import Cost, Ratio, in_turns
from benchmarks.whole_runs import times

_ROOT = Path(__file__).parents[1]
_EFFECTS = """
effects.spill = { births = 0.7, survival = 0.9, to_year = 2026, fades_over = 13, born_by = 2026 }
effects.pollutant.births = { dist = "uniform", lower = 0.8, upper = 0.9 }
"""
_INTERVALS, _EFFORTS = (2.2, 2.5, 2.8), (1, 0.9, 0.7, 0.5, 0.3, 0.1)


def stock(animals: int = 22_000) -> str:
    """Nothing is fitted, so that the projections are most of the work."""
    return f"""
year = 2026
survival.model = "two_stage"
survival.calf = 0.8
survival.adult = {{ dist = "beta", mean = 0.96, sd = 0.005 }}
survival.max_age = 50
reproduction = {{ age_at_first_birth = 8, calving_interval = 2.5 }}
abundance.estimate = {{ dist = "lognormal", median = {animals}, cv = 0.2 }}
projection.depletion = {{ dist = "uniform", lower = 0.5, upper = 0.8 }}
bycatch.annual = {{ dist = "gamma", mean = {animals / 100}, cv = 0.3 }}
"""


def _what_ifs() -> str:
    rivals = (
        f'scenarios."{x}" = {{ weight = 1, reproduction.calving_interval = {x} }}\n'
        for x in _INTERVALS
    )
    what_ifs = (f'scenarios."at {x}".bycatch.effort_multiplier = {x}\n' for x in _EFFORTS[1:])
    return "".join([*rivals, *what_ifs])


def _each_apart() -> str:
    return "".join(
        f'[scenarios."{x} at {y}"]\nreproduction.calving_interval = {x}\n'
        f"bycatch.effort_multiplier = {y}\n"
        for x in _INTERVALS
        for y in _EFFORTS
    )


def in_pairs(folder: Path, pairs: list[tuple[str, str, str, str]]) -> Iterator[Ratio]:
    """Each pair has its words, the texts of two files, and its target. No report is written."""

    def assess(text: str) -> Cost:
        (file := folder / "stock.toml").write_text(text)
        options = "--no-report", "--no-cache", "--out", folder / "out"
        return command_of(_ROOT, "assess", file, *options)

    for work, *texts, target in pairs:
        ours, baseline = in_turns([partial(assess, x) for x in texts])
        yield times(work, ours, baseline, target)


def costs(folder: Path) -> Iterator[Ratio]:
    plain = stock()
    pairs = [
        ("A scenario with two effects, over one without", plain + _EFFECTS, plain, "2 or less"),
        (
            "Five what-ifs under three hypotheses, over 18 plain scenarios",
            plain + _what_ifs(),
            plain + _each_apart(),
            "1 or less",
        ),
        ("A stock of 220 whole animals, over one of 22,000", stock(220), plain, "1.5 or less"),
    ]
    yield from in_pairs(folder, pairs)
    text = (_ROOT / "models/photo_id_made_up.toml").read_text()
    text = text.replace('"../data/', f'"{_ROOT}/data/')
    aim = '[projection]\ndepletion = { dist = "uniform", lower = 0.7, upper = 0.9 }\n'
    (photographs := folder / "photographs.toml").write_text(text + aim)
    runs = [
        partial(command_of, _ROOT, "assess", x, "--no-cache", "--out", folder / x.stem)
        for x in (photographs, _ROOT / "models/dusky_dolphin.toml")
    ]
    work = "`photo_id_made_up` with an objective, over the dusky run"
    ours, dusky = in_turns(runs, rounds=2)
    yield times(work, ours, dusky, "3 or less")


def calendar(folder: Path) -> Iterator[Ratio]:
    """The same stock is judged as a number alone, in the year of its count, and then in full."""
    rows = "".join(f"{year},{200 + 20 * (year % 3)},0.3\n" for year in range(2011, 2026))
    (folder / "caught.csv").write_text(f"year,bycatch,cv\n{rows}")
    dated = stock().partition("bycatch.annual")[0] + 'bycatch.estimates.file = "caught.csv"\n'
    work = "A stock carried on for ten years and judged at the same effort too, over neither"
    texts = dated + "abundance.year = 2016", dated + 'projection.bycatch = "number"'
    yield from in_pairs(folder, [(work, *texts, "1.1 or less")])
