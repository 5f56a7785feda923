from bayesdolphin.report.alerts import alerts
from bayesdolphin.results.findings.verdicts import Check


def warning(message, *scenarios, status="warn", gist=""):
    return Check("a_check", status, message, True, scenarios, gist)


def test_a_warning_that_differs_only_by_its_figures_stands_once_and_names_every_scenario():
    [shown] = alerts(
        [warning("It is 24%.", "A", gist="Odd."), warning("It is 1%.", "B", "C", gist="Odd.")]
    )
    (detail,) = shown.details
    assert detail.startswith('It is 24%. That is for "A".')
    assert '"B" and "C" too' in detail


def test_different_faults_and_failures_all_stand():
    for checks in (
        [warning("Too high by 3.", "A"), warning("Too low by 3.", "B")],
        [warning("Row 3 is odd.", "A"), warning("Row 9 is odd.", "A")],
        [warning("Row 3 is odd."), warning("Row 9 is odd.")],
        [warning("R-hat is 2.", "A", status="fail"), warning("R-hat is 3.", "B", status="fail")],
    ):
        assert len(alerts(checks)) == 2


def test_one_gist_stands_for_its_details_and_a_failure_comes_first():
    checks = [
        warning("Row 3 is odd.", "A", gist="A table is odd."),
        warning("Column 9 is odd.", "B", gist="A table is odd."),
        warning("R-hat is 2.", status="fail", gist="It did not settle."),
    ]
    failure, odd = alerts(checks, scenarios=3)
    assert (failure.has_failed, odd.gist) == (True, 'A table is odd. (In "A" and "B".)')
    assert odd.details[0].startswith("Row 3 is odd.")
    assert alerts(checks, scenarios=2)[1].gist == "A table is odd."
