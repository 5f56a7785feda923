"""Work out the tables in docs/validation/ afresh. Name tables to redo only those."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

from bayesdolphin.basics.console_noise import silence_libraries
from validation import (
    advised_limits,
    age_samples,
    assessments,
    barataria_bay,
    calibration,
    catch_limits,
    field_records,
    goujon,
    limit_intervals,
    living_animals,
    one_model,
    photo_studies,
    rare_captures,
    real_data,
    short_studies,
    simulated_stocks,
    two_stage_papers,
    verdicts,
)
from validation.table import MODELS, Comparison

PAGES = MODELS.parent / "docs" / "validation"
TABLES: dict[str, Callable[[], Comparison]] = {
    "dusky": assessments.dusky,
    "reilly_barlow": two_stage_papers.reilly_barlow,
    "fifas_table_1": two_stage_papers.fifas_table_1,
    "fifas_sensitivities": two_stage_papers.fifas_sensitivities,
    "goujon_growth": goujon.growth,
    "goujon_equilibria": goujon.equilibria,
    "goujon_cumulative": goujon.cumulative,
    "polacheck": two_stage_papers.polacheck,
    "wade": assessments.wade,
    "barataria_bay": barataria_bay.barataria_bay,
    "limit_intervals": limit_intervals.limit_intervals,
    "made_up": assessments.made_up,
    "one_model": one_model.one_model,
    "simulated_stocks": simulated_stocks.simulated_stocks,
    "true_pasts": verdicts.true_pasts,
    "rare_captures": rare_captures.rare_captures,
    "short_studies": short_studies.short_studies,
    "calibration": calibration.calibration,
    "popbio": real_data.popbio,
    "new_zealand": real_data.new_zealand,
    "biscay_bycatch": real_data.biscay_bycatch,
    "biscay_gears": real_data.biscay_gears,
    "biscay_strandings": real_data.biscay_strandings,
    "humpbacks": real_data.humpbacks,
    "gulf_of_maine": real_data.gulf_of_maine,
    "atlantic_stocks": real_data.atlantic_stocks,
    "sightings": living_animals.sightings,
    "photographs": field_records.photographs,
    "photo_studies": photo_studies.photo_studies,
    "biscay_carcasses": field_records.biscay_carcasses,
    "right_whale": field_records.right_whale,
    "killer_whales": living_animals.killer_whales,
    "age_samples": age_samples.age_samples,
    "catch_limits": catch_limits.against_quadrature,
    "tuned_rules": catch_limits.tuned_rules,
    "porpoise_rules": real_data.porpoise_rules,
    "advised_limits": advised_limits.advised_limits,
}

_OF_REAL_DATA = {each.__name__ for each in (real_data, living_animals, field_records, age_samples)}


def lacks_data(name: str) -> bool:
    if name == "catch_limits":
        return catch_limits.BASELINE not in os.environ
    return TABLES[name].__module__ in _OF_REAL_DATA and real_data.VARIABLE not in os.environ


def page_of(name: str) -> Path:
    return next(x for x in PAGES.glob("*.md") if f"<!-- {name} -->" in x.read_text("utf-8"))


def around(name: str) -> tuple[str, str, str]:
    """The page before a table, the table as it stands, and the page after it."""
    page, marker = page_of(name).read_text("utf-8"), f"<!-- {name} -->\n"
    start = page.index(marker) + len(marker)
    end = page.index("<!-- end -->", start)
    return page[:start], page[start:end], page[end:]


def main(wanted: list[str]) -> None:
    silence_libraries()
    misses = []
    for name in wanted or TABLES:
        if lacks_data(name):
            print(f"{name}: left as it is, since no variable names its reference")
            continue
        table = TABLES[name]()
        print(name, table.markdown(), sep="\n", flush=True)
        misses += [f"{name}, {miss}" for miss in table.misses]
        before, _, after = around(name)
        page_of(name).write_text(f"{before}{table.markdown()}\n{after}", "utf-8")
    sys.exit("\n".join(misses) or 0)


if __name__ == "__main__":
    main(sys.argv[1:])
