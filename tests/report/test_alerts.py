from bayesdolphin.report.alerts import alerts
from bayesdolphin.results.findings.verdicts import Check


def warning(message, *scenarios, status="warn", gist=""):
    return Check("a_check", status, message, True, scenarios, gist)


def test_a_warning_that_differs_only_by_its_figures_stands_once_and_names_every_scenario():
    [shown] = alerts([warning("It would be 24%.", "A"), warning("It would be under 1%.", "B", "C")])
    assert shown.gist.startswith('It would be 24%. These figures are for "A".')
    assert '"B" and "C" too' in shown.gist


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
    assert len(odd.details) == 2
    assert alerts(checks, scenarios=2)[1].gist == "A table is odd."
