import pytest

import arithprop as ap
from arithprop.model.names import Names

WORDS = [str(at * 7 % 50) for at in range(50)]


@pytest.mark.parametrize("lookups", [0, 3, 50])
def test_names_are_found_before_and_after_they_are_indexed(lookups):
    names = Names.unindexed(list(WORDS))
    branch = names.branch().plus("aside")
    assert [branch.find(word) for word in WORDS[:lookups]] == list(range(lookups))
    assert names.find("new") is None
    longer = names.plus("new")
    assert [longer.find(word) for word in [*WORDS, "new", "aside"]] == [*range(51), None]
    assert (names.find("new"), branch.find("new"), branch.find("aside")) == (None, None, 50)


def test_names_that_are_not_yet_indexed_are_still_taken():
    with pytest.raises(ap.InputError, match="already"):
        Names.unindexed(list(WORDS)).grown(["new", "7"])
    assert Names.unindexed(list(WORDS)).grown(["new"]).find("7") == 1
