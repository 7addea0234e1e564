from tests.compatibility.surface import offered, pinned


def test_nothing_that_was_offered_is_removed_or_renamed():
    now, before = offered(), pinned()
    assert sorted(before - now) == []
    assert sorted(now - before) == [], "to promise these, run: python -m tests.compatibility.surface"
