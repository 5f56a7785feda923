import pytest

from bayesdolphin.model.population import Population
from bayesdolphin.workflows.assessing import RunSeries, run
from bayesdolphin.workflows.runs import Options
from tests.support import UNCERTAIN

PROJECTED = UNCERTAIN + "projection = { depletion = 0.6, years = 30 }\nscenarios.a = {}\n"


@pytest.mark.thorough
@pytest.mark.parametrize(
    "change",
    [
        "bycatch.effort_multiplier = 0.5",
        "survival.calf = 0.7",
        "abundance.estimate = 9000",
        "management.recovery_factor = 0.1",
        'projection.objective = "ascobans"',
        "projection.depletion = 0.3",
        "projection.shape = 1",
        "projection.birth_cv = 0.3",
        "bycatch.by_age = { from_age = [0, 5], vulnerability = [1, 0.2] }",
    ],
)
def test_what_is_remembered_never_changes_an_answer(load, monkeypatch, change):
    series, changed = RunSeries(), load(f"{PROJECTED}scenarios.b.{change}")
    run(load(PROJECTED + "scenarios.b = {}"), Options(60), series=series)
    remembering = run(changed, Options(60), series=series).findings
    names = map(str, range(10**9))
    monkeypatch.setattr(Population, "identity", property(lambda future: change + next(names)))
    assert repr(run(changed, Options(60)).findings) == repr(remembering)
