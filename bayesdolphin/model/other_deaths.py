"""Deaths caused by people that are not bycatch. They fall on all ages alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.backend import Values


@dataclass(frozen=True)
class OtherDeaths:
    """The part that is stated in animals a year, and the part that is a share of the stock.

    Without `abundance`, one part is None.
    """

    annual: Array | None
    share: Array | None
    abundance: Array | None

    @classmethod
    def by_cause(cls, causes: Sequence[str], values: Values) -> dict[str, "OtherDeaths"]:
        abundance = values.get("abundance")
        return {
            name: cls(values.get(f"other_annual_{x}"), values.get(f"other_rate_{x}"), abundance)
            for x, name in enumerate(causes, start=1)
        }

    @classmethod
    def of(cls, causes: Sequence[str], values: Values) -> "OtherDeaths | None":
        if not (each := cls.by_cause(causes, values).values()):
            return None
        annual, share = _sum(*(x.annual for x in each)), _sum(*(x.share for x in each))
        return cls(annual, share, values.get("abundance"))

    @property
    def animals(self) -> Array | None:
        """All of them, at today's abundance."""
        if self.share is None or self.abundance is None:
            return self.annual
        return _sum(self.annual, self.share * self.abundance)

    @property
    def rate(self) -> Array | None:
        if self.annual is None or self.abundance is None:
            return self.share
        return _sum(self.share, self.annual / self.abundance)


def _sum(*parts: Array | None) -> Array | None:
    known = [each for each in parts if each is not None]
    return sum(known) if known else None
