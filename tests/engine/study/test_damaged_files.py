"""Whatever is done to a study file, reading it gives a study or an InputError."""

import copy
import tomllib

from hypothesis import given
from hypothesis import strategies as st

from app.examples.catalogue import example_names, example_text
from engine.errors import InputError
from engine.study import check_size, parse_study, read_study, set_values, write_study

FILES = [example_text(name).encode() for name in example_names()]
STUDIES = [tomllib.loads(file.decode()) for file in FILES]
SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8) | st.dates()
VALUES = st.sampled_from([0, -1, 1e308, 10**400, "", "*", "current", [], {}]) | st.recursive(
    SCALARS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner),
    max_leaves=4,
)


def places(node, steps=()):
    items = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, child in items:
        yield (*steps, key)
        yield from places(child, (*steps, key))


PLACES = st.sampled_from([(number, steps) for number, study in enumerate(STUDIES) for steps in places(study)])


def refused_or_whole(read):
    try:
        study = read()
        check_size(study)
    except InputError as error:
        assert error.cause and error.mend
    else:
        assert read_study(write_study(study)) == study


@given(st.integers(0, len(FILES) - 1), st.floats(0, 1), st.integers(0, 3000), st.binary(max_size=6))
def test_damaged_bytes(number, where, lost, noise):
    file = FILES[number]
    start = int(where * len(file))
    refused_or_whole(lambda: read_study(file[:start] + noise + file[start + lost :]))


@given(PLACES, VALUES, st.booleans())
def test_a_value_replaced_or_removed(place, value, remove):
    number, (*way, last) = place
    holder = data = copy.deepcopy(STUDIES[number])
    for step in way:
        holder = holder[step]
    if remove:
        del holder[last]
    else:
        holder[last] = value
    refused_or_whole(lambda: parse_study(data))


@given(PLACES, VALUES)
def test_any_value_set_by_path(place, value):
    number, steps = place
    refused_or_whole(lambda: set_values(parse_study(STUDIES[number]), {".".join(map(str, steps)): value}))
