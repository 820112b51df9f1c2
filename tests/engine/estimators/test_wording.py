from engine.estimators.wording import percent, rounded


def test_only_none_and_all_read_as_none_and_all():
    shares = [0, 0.0002, 0.004, 0.42, 0.996, 0.9999, 1]
    assert [percent(share) for share in shares] == ["0%", "<0.1%", "0.4%", "42%", "99.6%", ">99.9%", "100%"]


def test_a_number_just_short_of_one_does_not_read_as_one():
    assert [rounded(share) for share in (0.994, 0.9996, 0.99998, 1.0)] == ["0.994", "0.9996", "0.99998", "1"]
