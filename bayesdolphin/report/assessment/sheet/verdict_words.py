"""Each verdict in words, for the first page, the console, the app and the exports."""

from bayesdolphin.results.findings.judgement import Judgement, Unknown, Verdict

IN_BRIEF: dict[Verdict, str] = {
    "too_high": "too high",
    "within_if_capped": "not too high if capped",
    "unknown": "unknown",
    "within": "not too high",
}
ANSWERS: dict[Verdict, str] = {
    "too_high": "Yes.",
    "within_if_capped": "Not if it is capped.",
    "unknown": "It cannot be said.",
    "within": "No.",
}
UNKNOWN_BECAUSE: dict[Unknown, str] = {
    "sampler": "The model could not be fitted reliably.",
    "surveys": "The surveys show a fall that the model cannot explain.",
    "no_limit": "There is no limit to hold it against.",
    "too_close": "Its risk is too close to what is allowed for the calculation to tell them apart.",
}


def in_a_sentence(judged: Judgement) -> str:
    has_objective = bool(judged.found.outlook)
    match judged.verdict:
        case None:
            return "It has no bycatch to judge."
        case "too_high":
            return "It misses the objective." if has_objective else "It is over the main limit."
        case "within_if_capped":
            return "It meets the objective only if bycatch is capped."
        case "unknown":
            why = UNKNOWN_BECAUSE[judged.why_unknown or "no_limit"]
            return f"Whether it is safe is unknown. {why}"
        case "within":
            return "It meets the objective." if has_objective else "It is within the main limit."
