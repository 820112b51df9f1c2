from engine.estimators.wording import percent


def test_only_none_and_all_read_as_none_and_all():
    shares = [0, 0.0002, 0.004, 0.42, 0.996, 0.9999, 1]
    assert [percent(share) for share in shares] == ["0%", "<0.1%", "0.4%", "42%", "99.6%", ">99.9%", "100%"]
