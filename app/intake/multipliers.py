"""Words that scale numbers, as "Recruits (thousands)", "Eggs x1000" and "Catch in millions" do."""

import re

MULTIPLES = {"ones": 1, "tens": 10, "hundreds": 100, "thousands": 10**3, "millions": 10**6, "billions": 10**9}
_WORDS = {
    10: "tens",
    100: "hundreds|centaines|cientos",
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
      | (?<=[(\[])(?P<kilo>k)(?=[)\]])
      | (?P<zeros>(?:(?<![a-z])x|[×*])[ ]?(?:{_ROUND}|10+)(?![.,]\d|[ ]?[x×])
          | (?<!\d)['’‘`]000(?:[ ,]?000)*
          | (?<![\d.,])(?:{_ROUND}|000|10+)(?=['’]?s(?![a-z]))
          | (?<=[(\[])(?:{_ROUND}|000)(?=[)\]]|[ ](?:fish|eggs|h))
        )(?!\d)(?:['’]?s(?![a-z]))?
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_SET_OFF = re.compile(r"(?:[(\[,:;=–-]|\bare|\bas)\s*$")
_DIMENSIONS = re.compile(r"\d ?[x×*] ?\d|\d ?(?:[cmk]?m|ft)\b")  # a net of 2 x 100 m
_DIVISOR = re.compile(r"(?:/|(?<![a-z])(?:per|par|pro|por))[ _(]*$", re.IGNORECASE)


def _find(header: str) -> re.Match[str] | None:
    """In "per thousand" the number belongs to a rate, and scales nothing."""
    matches = _MULTIPLIER.finditer(header[:200])
    return next((match for match in matches if not _DIVISOR.search(header[: match.start()])), None)


def multiplier(header: str) -> int:
    if (match := _find(header)) is None:
        return 1
    if match["kilo"]:
        return 1000
    if match["word"]:
        return next(size for size, names in _WORDS.items() if match["word"].lower() in names)
    if match["zeros"]:
        return int(10 ** match["zeros"].count("0"))
    return int(10 ** int(match["power"] or "⁰¹²³⁴⁵⁶⁷⁸⁹".index(match["raised"])))


def without_multiplier(header: str) -> str:
    match = _find(header)
    return f"{header[: match.start()]} {header[match.end() :]}" if match else header


def in_caption(caption: str) -> int:
    """The multiplier that a title or a footnote states. "Thousands of fry were seen" states none."""
    for start in range(0, len(caption), 150):
        part = caption[start : start + 200]
        match = _find(part)
        if not match or _DIMENSIONS.search(part[max(match.start() - 2, 0) : match.end() + 4]):
            continue
        if not match["word"] or match["word"] != match[0] or _SET_OFF.search(part[: match.start()]):
            return multiplier(part)
    return 1


def is_multiple(text: str) -> bool:
    """Whether a cell says nothing but a multiplier."""
    rest = without_multiplier(text).replace("fish", "")
    return multiplier(text) > 1 and not re.search(r"\w", rest) and not re.match(r"1[eE]", text)
