"""Write the manual's list of checks from the checks themselves."""

import textwrap
from pathlib import Path

from bayesdolphin.checks import catalogue
from bayesdolphin.report.alerts import BEARINGS

PAGE = Path(__file__).parents[1] / "docs" / "checks.md"
_START = "<!-- The rest is written by `make manual`. -->\n"
_LEVELS = {"fail": "Failure", "serious": "Serious warning", "minor": "Minor warning"}
GROUPS = {
    "Checks of the file and its tables": catalogue.OF_A_SCENARIO + catalogue.OF_ALL_SCENARIOS,
    "Checks of a fit": catalogue.OF_A_FIT + catalogue.OF_STUDIES,
    "Checks of the results": catalogue.OF_A_STOCK + catalogue.OF_ADVICE,
}


def page() -> str:
    paragraphs = [PAGE.read_text("utf-8").split(_START)[0] + _START.strip()]
    for title, rules in GROUPS.items():
        paragraphs.append(f"## {title}")
        for rule in sorted(rules, key=lambda each: each.name):
            follows = BEARINGS.get(rule.bearing, "") if rule.level == "serious" else ""
            gist = f"{rule.gist} {follows}".strip()
            points = {_LEVELS[rule.level]: gist, "When": rule.rule, "What to do": rule.remedy}
            lines = (
                textwrap.fill(f"- **{name}:** {words}", 100, subsequent_indent="  ")
                for name, words in points.items()
                if words
            )
            paragraphs += [f"### `{rule.name}`", "\n".join(lines)]
    return "\n\n".join(paragraphs) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
