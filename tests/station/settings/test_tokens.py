import pytest


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("add local", "work done with no token"),
        ("add a/b", "cannot name"),
        ("add b --role owner", "not a role"),
        ("add a", "before"),
        ("revoke b", "no token"),
    ],
)
def test_refusals(run, words, said):
    run("tokens add a")
    run("tokens revoke a")
    status, out, err = run(f"tokens {words}")
    assert (status, out) == (2, "")
    assert said in err
