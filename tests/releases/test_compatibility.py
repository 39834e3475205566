import pytest
from compatibility import breaks, new_demands

CALL = "(a, b=1, *, c=2)"


@pytest.mark.parametrize(
    ("aspect", "old", "kept", "broken"),
    [
        ("options", ["a", "b"], ["a", "b", "c"], ["b", "a"]),
        ("columns", ["a int"], ["b int", "a int"], ["a double"]),
        ("limits", [1, 9], [0, 10], [2, 10]),
        ("default", 99, 99, 19),
        ("value", 1.0, 1 + 1e-9, 1.001),
        ("value", ["a"], ["a"], ["b"]),
        ("signature", CALL, "(a, b=1, d=0, *, c=2)", "(a, d=0, b=1, *, c=2)"),
        ("signature", CALL, "(a, b=1, *, d=0, c=2)", "(a, b=1, *, d, c=2)"),
        ("signature", CALL, "(a=0, b=1, *, c=2)", "(a, b, *, c=2)"),
        ("signature", CALL, "(a, b=1, c=2)", "(a, *, b=1, c=2)"),
        ("signature", CALL, "(a, b=1, *, c=2, **more)", "(a, b=1, *, c=3)"),
        ("signature", "(a, **more)", "(a, *, b=1, **more)", "(a, *, b=1)"),
    ],
)
def test_an_addition_passes_and_a_change_does_not(aspect, old, kept, broken):
    assert breaks({"x": {aspect: old}}, {"x": {aspect: kept}, "y": {}}) == []
    for new in ({"x": {aspect: broken}}, {"x": {}}, {"y": {aspect: old}}):
        assert len(breaks({"x": {aspect: old}}, new)) == 1


def test_only_a_new_algorithm_may_ask_for_a_new_value():
    new = {"a < B": {"optional": True}, "a < C": {"default": 0}, "a < D": {}, "b < INPUT": {}}
    assert new_demands({"a": {}}, new) == [f"a < {name} is new, and needs a value" for name in "CD"]
