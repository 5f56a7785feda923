"""Generic life histories of the toothed whales, to start an assessment from."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.section import shown
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.parameters import YEARS
from bayesdolphin.model.priors import Prior

MATURITY_CREDIT = "Ellis et al., marinelifehistdata"
SURVIVAL_CREDIT = "Siple et al. 2022"
CALF_SD = 0.08


@dataclass(frozen=True)
class LifeHistoryType:
    """One of Siple et al.'s life-history types, with its yearly survival.

    They give no calving interval. That range, in years, is this project's. It holds the credible
    figures for the type's species in PanTHERIA and AnAge, but is not centred on them: they run
    short, and would flatter growth.

    Attributes:
        most_growth: Reilly & Barlow (1986) find about 9% a year the most that dolphins can reach.
            Morro Bay's harbour porpoises grew at 9.6% (Forney et al. 2021).
    """

    name: str
    calf_survival: float
    adult_survival: float
    calving_interval: tuple[float, float]
    most_growth: float = 0.1


@dataclass(frozen=True)
class Species:
    """Females' age at maturity in years, its reported range, and the type of the nearest kin."""

    name: str
    latin_name: str
    kind: LifeHistoryType
    maturity: float
    maturity_range: tuple[float, float] | None = None

    @property
    def adult_sd(self) -> float:
        return float(f"{(1 - self.kind.adult_survival) / 2.5:.2g}")

    @property
    def calf_survival(self) -> float:
        return float(f"{self.kind.calf_survival:.3g}")

    @property
    def first_birth(self) -> tuple[float, float]:
        """Its 90% interval: a year after the reported range, and at least a quarter either way."""
        typical = self.maturity + 1
        earliest, latest = (age + 1 for age in self.maturity_range or (self.maturity,) * 2)
        return float(f"{min(earliest, typical / 1.25):.3g}"), float(
            f"{max(latest, typical * 1.25):.3g}"
        )

    def priors(self) -> dict[str, Parametric]:
        """Those of its starting file, by the names of the parameters."""

        def years(interval: tuple[float, float]) -> Parametric:
            prior = Prior(dist="lognormal", interval=list(interval), probability=0.9)
            return prior.distribution().within(YEARS.low, YEARS.high)

        def survival(mean: float, sd: float) -> Parametric:
            return Prior(dist="beta", mean=mean, sd=sd).distribution().within(0, 1)

        return {
            "adult_survival": survival(self.kind.adult_survival, self.adult_sd),
            "calf_survival": survival(self.calf_survival, CALF_SD),
            "age_at_first_birth": years(self.first_birth),
            "calving_interval": years(self.kind.calving_interval),
        }


_PORPOISE = LifeHistoryType("porpoise", 0.8096, 0.92, (1, 4.2), most_growth=0.13)
_DOLPHIN = LifeHistoryType("bottlenose dolphin", 0.865, 0.951, (1.5, 6))
_KILLER_WHALE = LifeHistoryType("killer whale", 0.84744, 0.963, (2.5, 6.5))
_PILOT_WHALE = LifeHistoryType("pilot whale", 0.85008, 0.966, (2.3, 7))

SPECIES = (
    Species("pygmy sperm whale", "Kogia breviceps", _PORPOISE, 5),
    Species("dwarf sperm whale", "Kogia sima", _PORPOISE, 4, (3, 5)),
    Species("narrow-ridged finless porpoise", "Neophocaena asiaeorientalis", _PORPOISE, 5, (4, 6)),
    Species("Indo-Pacific finless porpoise", "Neophocaena phocaenoides", _PORPOISE, 5, (4, 6)),
    Species("spectacled porpoise", "Phocoena dioptrica", _PORPOISE, 3, (2, 3)),
    Species("harbour porpoise", "Phocoena phocoena", _PORPOISE, 3, (3, 4)),
    Species("vaquita", "Phocoena sinus", _PORPOISE, 5, (3, 6)),
    Species("Dall's porpoise", "Phocoenoides dalli", _PORPOISE, 5, (4, 7)),
    Species("franciscana", "Pontoporia blainvillei", _PORPOISE, 2),
    Species("Commerson's dolphin", "Cephalorhynchus commersonii", _DOLPHIN, 5, (5, 6)),
    Species("Hector's dolphin", "Cephalorhynchus hectori", _DOLPHIN, 7, (6, 9)),
    Species("common dolphin", "Delphinus delphis", _DOLPHIN, 7, (6, 8)),
    Species("Risso's dolphin", "Grampus griseus", _DOLPHIN, 9, (8, 10)),
    Species("Amazon river dolphin", "Inia geoffrensis", _DOLPHIN, 8, (6, 10)),
    Species("Fraser's dolphin", "Lagenodelphis hosei", _DOLPHIN, 6, (5, 8)),
    Species("Atlantic white-sided dolphin", "Lagenorhynchus acutus", _DOLPHIN, 9, (6, 12)),
    Species("white-beaked dolphin", "Lagenorhynchus albirostris", _DOLPHIN, 8),
    Species("Pacific white-sided dolphin", "Lagenorhynchus obliquidens", _DOLPHIN, 9, (8, 11)),
    Species("dusky dolphin", "Lagenorhynchus obscurus", _DOLPHIN, 4, (4, 5)),
    Species("baiji", "Lipotes vexillifer", _DOLPHIN, 6),
    Species("northern right whale dolphin", "Lissodelphis borealis", _DOLPHIN, 9),
    Species("Australian snubfin dolphin", "Orcaella heinsohni", _DOLPHIN, 5, (4, 6)),
    Species("melon-headed whale", "Peponocephala electra", _DOLPHIN, 7),
    Species("Ganges river dolphin", "Platanista gangetica", _DOLPHIN, 10),
    Species("Guiana dolphin", "Sotalia guianensis", _DOLPHIN, 6),
    Species("Indo-Pacific humpback dolphin", "Sousa chinensis", _DOLPHIN, 9, (9, 10)),
    Species("Indian Ocean humpback dolphin", "Sousa plumbea", _DOLPHIN, 10),
    Species("pantropical spotted dolphin", "Stenella attenuata", _DOLPHIN, 10, (9, 11)),
    Species("striped dolphin", "Stenella coeruleoalba", _DOLPHIN, 9, (5, 13)),
    Species("Atlantic spotted dolphin", "Stenella frontalis", _DOLPHIN, 9, (9, 10)),
    Species("spinner dolphin", "Stenella longirostris", _DOLPHIN, 8, (8, 9)),
    Species("rough-toothed dolphin", "Steno bredanensis", _DOLPHIN, 10),
    Species("Indo-Pacific bottlenose dolphin", "Tursiops aduncus", _DOLPHIN, 12, (10, 15)),
    Species("common bottlenose dolphin", "Tursiops truncatus", _DOLPHIN, 9, (5, 13)),
    Species("killer whale", "Orcinus orca", _KILLER_WHALE, 13, (12, 14)),
    Species("false killer whale", "Pseudorca crassidens", _KILLER_WHALE, 10, (9, 12)),
    Species("Arnoux's beaked whale", "Berardius arnuxii", _PILOT_WHALE, 13, (10, 15)),
    Species("Baird's beaked whale", "Berardius bairdii", _PILOT_WHALE, 13, (10, 15)),
    Species("beluga whale", "Delphinapterus leucas", _PILOT_WHALE, 10, (8, 13)),
    Species("short-finned pilot whale", "Globicephala macrorhynchus", _PILOT_WHALE, 9),
    Species("long-finned pilot whale", "Globicephala melas", _PILOT_WHALE, 8),
    Species("northern bottlenose whale", "Hyperoodon ampullatus", _PILOT_WHALE, 10, (8, 13)),
    Species("narwhal", "Monodon monoceros", _PILOT_WHALE, 8, (8, 9)),
    Species("sperm whale", "Physeter macrocephalus", _PILOT_WHALE, 9),
)


def _plain(name: str) -> str:
    return " ".join(re.findall(r"[a-z]+", re.sub("['\u2019]", "", name.casefold())))


@cache
def _by_name() -> dict[str, Species]:
    return {_plain(x): each for each in SPECIES for x in (each.name, each.latin_name)}


def find_species(name: str) -> Species | None:
    """By its common or Latin name, whatever the case and punctuation."""
    return _by_name().get(_plain(name).replace("harbor", "harbour"))


def species_hint(name: str) -> str:
    """The likeliest species as a question, or else all of them."""
    known, wanted = _by_name(), _plain(name).replace("harbor", "harbour")
    near = [x for x in known if wanted and wanted in x] or get_close_matches(wanted, known, 3, 0.7)
    if guesses := [f'"{each.name}"' for each in dict.fromkeys(known[x] for x in near)]:
        return f"Did you mean {' or '.join(guesses)}?"
    return f"Choose from: {', '.join(species_names())}."


def species_named(name: str) -> Species:
    if (found := find_species(name)) is None:
        problem = f"There is no toothed whale called {shown(name)} in the list."
        raise InputError(f"{problem} {species_hint(name)}")
    return found


def species_names() -> list[str]:
    return sorted((each.name for each in SPECIES), key=str.casefold)
