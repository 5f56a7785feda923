"""The US status table in words and rounded figures, and as the rows of its two files."""

import heapq
import math
from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

from bayesdolphin.basics.wording import counted, listed
from bayesdolphin.report.parts import ABSENT, ShownTable
from bayesdolphin.results.findings.stock_status import (
    FisheryShare,
    MeanDeaths,
    StatusTable,
    StockStatus,
)

STOCK_COLUMNS = (
    "deaths_mean",
    "deaths_cv",
    "share_of_pbr",
    "strategic",
    "largest_fishery",
    "insignificant",
    "pbr_reported",
    "deaths_reported",
)
FISHERY_COLUMNS = (
    "stock",
    "fishery",
    "deaths_mean",
    "deaths_cv",
    "share_of_pbr",
    "years_monitored",
    "first_year",
    "last_year",
)
_UNKNOWN = "unknown"
_ANSWERS = {True: "yes", False: "no", None: None}
_SHARE_THRESHOLDS = (0, 10, 100)  # in percent
_CV_THRESHOLDS = (0.3, 0.6, 0.8)
_MOST_DECIMALS = 14
_MOST_FISHERIES = 100
_MOST_NAMES = 4
_MOST_DOUBTS = 10


def _rounded(value: float, decimals: int) -> Decimal:
    """The value to so many decimals, with a half rounded up as it is on paper."""
    step = Decimal(1).scaleb(-decimals)
    return Decimal(f"{value:.14g}").quantize(step, ROUND_HALF_UP, Context(prec=400))


def _decimals(animals: float) -> int:
    if animals > 10:
        return 0
    return 1 if animals > 1 else 2


def _parting(value: float, others: Sequence[float], decimals: int) -> int:
    """The fewest decimals, from `decimals` up, that tell the value from each unequal other."""
    unlike = [x for x in others if not math.isclose(x, value, rel_tol=1e-12)]
    while decimals < _MOST_DECIMALS and any(
        _rounded(x, decimals) == _rounded(value, decimals) for x in unlike
    ):
        decimals += 1
    return decimals


def _apart_from(value: float, others: Sequence[float], decimals: int) -> str:
    return f"{_rounded(value, _parting(value, others, decimals)):f}"


def animals(value: float) -> str:
    """Whole above 10, to one decimal above 1, and to two below; but never 0.00 for some."""
    return _apart_from(value, [0], _decimals(value))


def side_by_side(pbr: float, deaths: float) -> tuple[str, str]:
    """Both as `animals`, with more digits if they would tie though they differ."""
    first, second = animals(pbr), animals(deaths)
    if Decimal(first) != Decimal(second):
        return first, second
    decimals = _parting(pbr, [deaths], max(len(x.partition(".")[2]) for x in (first, second)))
    return f"{_rounded(pbr, decimals):f}", f"{_rounded(deaths, decimals):f}"


def _reported(stock: StockStatus) -> tuple[str, str]:
    if stock.pbr is not None and stock.deaths:
        return side_by_side(stock.pbr, stock.deaths.mean)
    no_pbr = "undetermined" if stock.is_undetermined else _UNKNOWN
    return no_pbr if stock.pbr is None else animals(stock.pbr), _deaths(stock.deaths)


def _deaths(deaths: MeanDeaths | None) -> str:
    return animals(deaths.mean) if deaths else _UNKNOWN


def _cv(deaths: MeanDeaths | None) -> str:
    cv = deaths.cv if deaths else None
    return ABSENT if cv is None else _apart_from(cv, _CV_THRESHOLDS, 2)


def _percent(share: float | None) -> str:
    return ABSENT if share is None else f"{_apart_from(100 * share, _SHARE_THRESHOLDS, 1)}%"


def _mean_and_cv(deaths: MeanDeaths | None) -> tuple[float | None, float | None]:
    return (deaths.mean, deaths.cv) if deaths else (None, None)


def stock_cells(stock: StockStatus) -> list[object]:
    """A stock's row, in the order of `STOCK_COLUMNS`. A cell is blank if its inputs are missing."""
    unknown = _UNKNOWN if stock.unwatched else None
    return [
        *_mean_and_cv(stock.deaths),
        stock.share_of_pbr,
        _ANSWERS[stock.is_strategic] or unknown,
        "; ".join(stock.largest_fisheries),
        _ANSWERS[stock.is_insignificant] or unknown,
        *_reported(stock),
    ]


def fishery_rows(stocks: Sequence[StockStatus]) -> Iterator[list[object]]:
    """A row for each fishery of each stock, in the order of `FISHERY_COLUMNS`."""
    for stock in stocks:
        for each in stock.fisheries:
            span = (each.years[0], each.years[-1]) if each.years else (None, None)
            figures = *_mean_and_cv(each.deaths), each.share_of_pbr, len(each.years)
            yield [stock.name, each.name, *figures, *span]


def stocks_table(table: StatusTable) -> ShownTable:
    header = ["Stock", "PBR", "Deaths", "CV", "Share of PBR", "Strategic", "Insignificant"]
    rows = [
        [
            each.name,
            *_reported(each),
            _cv(each.deaths),
            _percent(each.share_of_pbr),
            _ANSWERS[each.is_strategic] or _UNKNOWN,
            _ANSWERS[each.is_insignificant] or _UNKNOWN,
            listed(each.largest_fisheries, _MOST_NAMES) or ABSENT,
        ]
        for each in table.stocks
    ]
    return ShownTable(" ".join(_summary(table)), [*header, "Largest fishery"], rows)


def _summary(table: StatusTable) -> Iterator[str]:
    verdicts = [each.is_strategic for each in table.stocks]
    yield f"PBR and deaths are in animals a year, and the deaths run to {table.year}."
    yield f"Strategic: {verdicts.count(True):,} of {counted(len(verdicts), 'stock')}."
    if unknown := verdicts.count(None):
        yield f"The status of {counted(unknown, 'stock')} is unknown."
    if not table.has_listings:
        yield 'With no column "listed", no stock is taken to be listed or depleted.'
    if not table.has_survey_years:
        yield 'With no column "survey_year", the age of the surveys is not checked.'


def fisheries_table(stocks: Sequence[StockStatus]) -> ShownTable:
    pairs = [(stock.name, each) for stock in stocks for each in stock.fisheries]
    caption = "Each fishery's mean deaths a year, over the years that were monitored."
    if len(pairs) > _MOST_FISHERIES:
        caption += (
            f" These are the {_MOST_FISHERIES} largest shares of {len(pairs):,}; --out writes all."
        )
        pairs = heapq.nlargest(_MOST_FISHERIES, pairs, key=lambda x: x[1].share_of_pbr or 0)
    rows = [
        [stock, x.name, _years(x), _deaths(x.deaths), _cv(x.deaths), _percent(x.share_of_pbr)]
        for stock, x in pairs
    ]
    return ShownTable(caption, ["Stock", "Fishery", "Years", "Deaths", "CV", "Share of PBR"], rows)


def _years(fishery: FisheryShare) -> str:
    years = fishery.years
    if len(years) > 1 and years[-1] - years[0] == len(years) - 1:
        return f"{years[0]}-{years[-1]}"
    return ", ".join(map(str, years)) or ABSENT


def notes_table(stocks: Sequence[StockStatus], notes: Sequence[str]) -> ShownTable:
    rows = [[stock.name, note] for stock, note in zip(stocks, notes, strict=True) if note]
    return ShownTable("No figure of yours has been changed.", ["Stock", "Note"], rows)


def notes(stock: StockStatus, table: StatusTable) -> Iterator[str]:
    """Clauses for the stock's `pbr_note`."""
    if stock.has_old_survey:
        yield (
            f"the survey of {stock.survey_year} is nine or more years before {table.year}, so PBR "
            "is undetermined until you give an adjusted n_min, with its year as survey_year"
        )
    if stock.is_above_old_pbr:
        yield "deaths are above the PBR that the old survey would give"
    if table.has_survey_years and stock.survey_year is None:
        yield "with no survey_year, the age of the survey is not checked"
    if table.has_listings and stock.is_listed is None:
        yield "listed is not given, so the stock is not taken to be listed or depleted"
    if stock.lower_recovery_factor:
        yield (
            f"the deaths' CV of {_cv(stock.deaths)} calls for a recovery factor of "
            f"{stock.lower_recovery_factor:.2f}, but yours is used"
        )
    if not stock.fisheries:
        yield f"{table.deaths_read.file} has no row for this stock, so its deaths are unknown"
    if stock.unwatched:
        yield (
            f"{listed(stock.unwatched, _MOST_NAMES)} killed before, so the deaths that are counted "
            "cannot show that the stock is safe"
        )
    yield from _fishery_notes(stock.fisheries, table.year)


def _fishery_notes(fisheries: Sequence[FisheryShare], year: int) -> Iterator[str]:
    monitored = [x for x in fisheries if x.deaths]
    subjects = {
        "the deaths in {} are unknown and not counted, as no recent year was monitored": [
            x.name for x in fisheries if not x.deaths
        ],
        "fewer than five years are averaged for {}, as a year with no figure is not a zero": [
            x.name for x in monitored if not x.has_every_year
        ],
        f"the rows for {{}} end before {year}, and still count in full": [
            f"{x.name} ({x.last_year})" for x in monitored if x.last_year < year
        ],
        "the variance for {} rests on only the years that have a CV": [
            x.name for x in monitored if x.lacks_some_cvs
        ],
        "the deaths' CV is unknown, as there is one year and no CV for {}": [
            x.name for x in fisheries if x.deaths and x.deaths.variance is None
        ],
    }
    for sentence, names in subjects.items():
        if names:
            yield sentence.format(listed(names, _MOST_NAMES))


def cautions(table: StatusTable, old_by_now: Sequence[str], this_year: int) -> Iterator[str]:
    doubts = table.deaths_read.ledger.doubts if table.deaths_read.ledger else []
    yield from doubts[:_MOST_DOUBTS]
    if len(doubts) > _MOST_DOUBTS:
        yield f"{table.deaths_read.file} raises {len(doubts) - _MOST_DOUBTS:,} more such doubts."
    if old_by_now:
        yield (
            f"By now, in {this_year}, the last survey of {listed(old_by_now)} is nine or more "
            f"years old. The table is for {table.year}; one for today would need Nmin adjusted."
        )
