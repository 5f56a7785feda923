"""The glossary, the methods, and how to repeat the run."""

from collections.abc import Iterator

from bayesdolphin.report.assessment.plotted_result import PlottedResult
from bayesdolphin.report.parts import Bullets, Glossary, Part, folded
from bayesdolphin.report.phrases import quoted
from bayesdolphin.report.provenance import provenance

_GLOSSARY = Glossary(
    {
        "Bycatch": "Animals that are killed by accident in fishing gear.",
        "Stock": "One population, which is managed on its own.",
        "Scenario": "One set of assumptions. Several are tried where the right ones are not known.",
        "Natural size": "The number of animals at which the stock would settle with no bycatch. "
        "Biologists call it the carrying capacity, or K.",
        "The stock's growth": "The animals that the stock could add in a year with no bycatch and"
        " no crowding. As a share of the stock, it is called rmax. A stock that loses more than "
        "this every year dies out.",
        "Lambda": "The factor by which the stock changes in a year. A lambda of 1.03 is growth of"
        " 3%.",
        "The objective": "The share of its natural size that the stock should be above, by when, "
        "and with what chance. It is set in the assessment file.",
        "PBR": "The potential biological removal of United States law. It is a low estimate of "
        "the stock, times half of an assumed growth rate, times a safety factor called the "
        "recovery factor.",
        "Median": "The middle estimate. The truth is as likely to be above it as below it.",
        "90% interval": "The range that holds the truth with a chance of 90%, if the assumptions "
        "are right. There is a 5% chance on either side of it.",
        "Prior and posterior": "What is believed about an input before the data are used, and "
        "after.",
        "Draw": "One possible stock, picked at random from all those that fit the assumptions and"
        " the data. A chance is the share of the draws in which something happens.",
        "CV": "The coefficient of variation, which is an estimate's typical error as a share of "
        "the estimate.",
    }
)


def section(result: PlottedResult) -> Iterator[Part]:
    yield _GLOSSARY
    yield folded("The methods", [Bullets([*_methods(result), _draws(result)])])
    yield from provenance(result.stored.findings.provenance)


def _methods(result: PlottedResult) -> list[str]:
    scenarios = [each.found for each in result.scenarios]
    sentences = dict.fromkeys(text for each in scenarios for text in each.methods)
    users = {text: [x.name for x in scenarios if text in x.methods] for text in sentences}
    return [
        text if len(names) == len(scenarios) else f"{text} (In {quoted(names)}.)"
        for text, names in users.items()
    ]


def _draws(result: PlottedResult) -> str:
    findings = result.stored.findings
    count = f"The results come from {findings.draws:,} draws."
    if any(fit.convergence for fit in findings.fits):
        return count
    return f"{count} No data were fitted, so this is a propagation of priors."
