"""What a column's heading says that it holds."""

import re

UNKNOWN_UNIT = "unit of time"
_UNITS = {
    "millisecond": "ms|msec|millis|milliseconds?",
    "second": "s|secs?|seconds?",
    "minute": "mins?|minutes?",
    "hour": "h|hrs?|hours?",
    "day": "days?",
    "week": "weeks?",
    "month": "months?|monat|mois|mes|yyyymm",
    "quarter": "quarter|qtr",
    "year": "years?|yr|yy|yyyy|jahr|année|año|(dec|decimal|frac|fractional)[ _.]?(year|date)",
    "": "#|index|idx|samples?|obs|row|frame|scan|step|rownames|unnamed: 0",
}
_TIME = "times?|timestamps?|datetime|dates?|datum|fecha|zeit|temps|tiempo|period|epoch|elapsed"
_ANY_UNIT = "|".join(_UNITS.values())
_TIME_NAME = re.compile(
    rf"(?:(?:{_TIME}|t)(?:[ _(\[/]+(?:in )?|$))?({_ANY_UNIT})?(?:[)\]]|[ _]?elapsed|period)?"
)
# Words that may stand anywhere in a heading.
CLOCKS = f"{_TIME}|stamp|ts|unix|utc|clock|yyyymm(dd)?|hhmm"
COUNTERS = f"{_ANY_UNIT}|counter|record|no|nr|id"
FLAGS = "flags?|flg|q[acf]|ind|status|code|(^|(?<=_))qualit(y|ät|é)$"
KEYS = "name|series|variable|key|ticker|symbol|sensor|channel|station|site|country|subject|id"
REMARKS = "(remark|note|comment|event|element|marker|annotation)s?"


def says(name: str | None, words: str) -> bool:
    """Whether a heading has one of these words in it."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name or "").lower()
    return re.search(f"(?<![a-z])({words})(?![a-z])", spaced) is not None


def unit_of(name: str | None) -> str | None:
    """The unit in a name such as ``time (ms)``; empty for a counter; None if it names no time."""
    match = _TIME_NAME.fullmatch(name.lower()) if name else None
    if not match:
        return None
    named = (unit for unit, words in _UNITS.items() if re.fullmatch(words, match[1] or "?"))
    return next(named, UNKNOWN_UNIT)


def is_time_name(name: str | None) -> bool:
    """Whether a heading is one that people give to a column of times or row numbers."""
    return unit_of(name) is not None


def mentions_time(name: str | None) -> bool:
    """Whether a heading such as ``Sample Index`` has a word for times or row numbers in it."""
    return is_time_name(name) or says(name, f"{CLOCKS}|{COUNTERS}")
