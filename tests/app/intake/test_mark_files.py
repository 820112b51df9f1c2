"""MARK's .inp format, as its help pages and RMark's convert.inp describe it."""

import pytest

from engine.errors import InputError
from tests.support.intake import question, reading, rows


def histories(content, **choices):
    table = reading(content, "x.inp", **choices).checked().fillna({"group": "", "state": "."})
    return [
        ("".join(fish.state), fish["count"].iloc[0], fish.group.iloc[0])
        for _, fish in table.groupby("tag", sort=False)
    ]


def test_mark_files_give_histories_by_group():
    content = "/* two groups */\n110 2 0;\n/* a\nfish */ 011 0 -1;\n1.0 1 3;\n"
    assert rows(content, "tag", "state", "count", "group", "file_row", name="x.inp")[::3] == [
        ("1", "1", 2, "1", 2), ("2", "0", -1, "2", 4), ("3", "1", 1, "1", 5), ("4", "1", 3, "2", 5),
    ]  # fmt: skip
    assert rows(content, "state", name="renamed.txt")[6:9] == ["1", None, "0"]


def test_whole_number_covariates_of_a_mark_file_are_not_groups():
    assert rows("10 1 0 95;\n11 0 1 88;\n", "group", "count", "covariate_1", name="x.inp")[::2] == [
        ("1", 1, 95),
        ("2", 1, 88),
    ]


def test_a_statement_may_span_lines_and_a_line_hold_several():
    assert histories("110\n 2 0; 011 0\n5;") == [("110", 2, "1"), ("011", 5, "2")]


def test_group_labels_name_and_count_the_groups():
    content = "glabel(1)=Males;\nGLABEL(2) = Old females;\n110 3 1 6;\n011 0 2 5;\n"
    assert histories(content) == [("110", 3, "Males"), ("110", 1, "Old females"), ("011", 2, "Old females")]
    assert rows(content, "covariate_1", name="renamed.txt")[::3] == [6, 6, 5]


def test_numbers_that_could_be_frequencies_or_covariates_are_asked_about():
    content = "1001 1 0 10;\n1101 0 2 5;\n0101 3 1 6;\n"
    assert list(question(content, name="x.inp").options) == ["1", "2", "3"]
    assert [count for _, count, _ in histories(content, answers={"mark-groups": "2"})] == [1, 2, 3, 1]


def test_letters_are_states_and_decimals_are_covariates():
    assert histories("AB0 4 1.5;\n0BA -2 0.25;\n") == [("AB0", 4, ""), ("0BA", -2, "")]


def test_live_dead_pairs_are_not_taken_for_twice_the_occasions():
    content = "101010 5;\n100100 3;\n110000 2;\n001011 4;\n"
    assert question(content, name="x.inp").key == "live-dead"
    live = histories(content, answers={"live-dead": "pairs"})
    assert [history for history, _, _ in live] == ["111", "100", "100", "011"]
    assert histories(content + "010100 1;")[-1] == ("010100", 1, "")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("110 1;\n/* to check\n011 1;\n", "never closed"),
        ("110 1\n011 1;\n101 1;\n111 2;\n", "Line 1"),
        ("known fate group=1;\n100 5;\n95 3;\n", "known fate"),
        ("recovery matrix group=1;\n7 4 1;\n8 5;\n", "recovery matrix"),
    ],
)
def test_what_would_lose_or_invent_fish_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        reading(content, "x.inp")
