"""Whether a what-if is weighed over the same hypotheses as the advice."""

from collections.abc import Iterator

from bayesdolphin.checks.rule import Verdict, check, raised
from bayesdolphin.files.scenario import Scenario


@check(
    level="serious",
    rule="A scenario with no weight cannot be laid over all those that have one.",
    gist="A what-if leaves out the rival beliefs about the stock, so its risk cannot be compared "
    "with theirs together.",
    remedy="Give the weighted scenarios one objective, and the what-if keys that suit them all.",
)
def unpooled_what_if(scenario: Scenario) -> Iterator[Verdict]:
    if scenario.unpooled:
        yield raised(
            "It is laid over the rest of the file alone, and not over the weighted scenarios, "
            f"since {scenario.unpooled}"
        )
