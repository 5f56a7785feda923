"""Each verdict in words, for the first page, the console, the app and the exports."""

from bayesdolphin.results.findings.judgement import Judgement, Unknown, Verdict

IN_BRIEF: dict[Verdict, str] = {
    "too_high": "too high",
    "within_if_capped": "not too high if capped",
    "unknown": "unknown",
    "within": "not too high",
}
_UNKNOWN: dict[Unknown, str] = {
    "sampler": "It is not known whether bycatch is too high, because the calculation failed.",
    "surveys": "It is not known whether bycatch is too high, because the stock has fallen for no "
    "known reason.",
    "no_limit": "It is not known whether bycatch is too high.",
    "too_close": "It is not known whether bycatch is too high, because it is too close to call.",
}
_OF_TODAY: dict[Verdict, str] = {
    "too_high": "Bycatch is too high.",
    "within_if_capped": "Bycatch is not too high, but only if the number caught is capped.",
    "within": "Bycatch is not too high.",
}
_OF_A_PLAN: dict[Verdict, str] = {
    "too_high": "The planned bycatch is too high.",
    "within_if_capped": "The planned bycatch is not too high, but only if the number caught is "
    "capped.",
    "within": "The planned bycatch is not too high.",
}
_GRADED = (
    (0.95, "Bycatch is too high."),
    (2 / 3, "Bycatch is probably too high."),
    (1 / 2, "Bycatch is probably too high, but it is a close call."),
    (1 / 3, "Bycatch is probably not too high, but it is a close call."),
    (0.05, "Bycatch is probably not too high."),
    (-1, "Bycatch is not too high."),
)
"""With no objective to say how much risk is allowed, by the chance of exceeding the main limit."""


def headline(judged: Judgement) -> str:
    """The sentence with which the advice opens."""
    verdict, missed = judged.verdict, judged.risk
    if verdict is None:
        return "No figure for bycatch was given, so it is not known whether it is too high."
    if verdict == "unknown":
        return _UNKNOWN[judged.why_unknown or "no_limit"]
    if missed and not (judged.found.outlook or judged.catches_nothing):
        return next(words for least, words in _GRADED if missed.value > least + 1e-9)
    return (_OF_A_PLAN if judged.schedule else _OF_TODAY)[verdict]


def in_a_sentence(judged: Judgement) -> str:
    """The verdict, for where the scenario has just been named."""
    has_objective = bool(judged.found.outlook)
    match judged.verdict:
        case None:
            return "It has no bycatch to judge."
        case "too_high":
            return "It misses the objective." if has_objective else "It is over the main limit."
        case "within_if_capped":
            return "It meets the objective only if bycatch is capped."
        case "unknown":
            return headline(judged)
        case "within":
            return "It meets the objective." if has_objective else "It is within the main limit."
