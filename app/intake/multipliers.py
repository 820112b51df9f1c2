"""Headers that scale their numbers, as "Recruits (thousands)" and "Eggs x1000" do."""

import re

_WORDS = {
    100: "hundreds",
    10**3: "thousands|milliers|tausend|tusen|tusental|tusinde",
    10**6: "millions|millionen|millones|millioner|miljoner",
    10**9: "billions",
}
_SINGULAR = "thousand|million|billion"
_ROUND = r"1(?:[ ,.]?000)+"
_MULTIPLIER = re.compile(
    rf"""(?:(?<![a-z])(?:in|en)[ _])?(?:
        (?<![a-z])(?P<word>{"|".join(_WORDS.values())}|(?:{_SINGULAR})(?![ _](?!fish|eggs)[a-z]))(?![a-z])
      | (?:[x×*][ ]?)?(?<!\d)(?:10(?:\^|\*\*)|1e\+?0?)(?P<power>\d)(?!\d)
      | (?:[x×*][ ]?)?(?<!\d)10(?P<raised>[²³⁴⁵⁶⁹])
      | (?P<zeros>(?:(?<![a-z])x|[×*])[ ]?(?:{_ROUND}|100+)
          | (?<!\d)['’‘`]000(?:[ ,]?000)*
          | (?<![\d.,])(?:{_ROUND}|000)(?=['’]?s(?![a-z]))
          | (?<=[(\[])(?:{_ROUND}|000)(?=[)\]]|[ ](?:fish|eggs|h))
        )(?!\d)(?:['’]?s(?![a-z]))?
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_DIVISOR = re.compile(r"(?:/|(?<![a-z])(?:per|par|pro|por))[ _(]*$", re.IGNORECASE)


def _find(header: str) -> re.Match[str] | None:
    """In "per thousand" the number belongs to a rate, and scales nothing."""
    matches = _MULTIPLIER.finditer(header[:200])
    return next((match for match in matches if not _DIVISOR.search(header[: match.start()])), None)


def multiplier(header: str) -> int:
    if (match := _find(header)) is None:
        return 1
    if match["word"]:
        return next(size for size, names in _WORDS.items() if match["word"].lower() in names)
    if match["zeros"]:
        return int(10 ** match["zeros"].count("0"))
    return int(10 ** int(match["power"] or "⁰¹²³⁴⁵⁶⁷⁸⁹".index(match["raised"])))


def without_multiplier(header: str) -> str:
    match = _find(header)
    return f"{header[: match.start()]} {header[match.end() :]}" if match else header
