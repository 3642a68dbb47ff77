import random

import pytest

import arithprop as ap

SHOP = "2 3\n0 3 1 2 2 2\n2 1 0 4 1 0\n"


def read(tmp_path, text, **options):
    (tmp_path / "shop").write_bytes(text.encode())
    return ap.read_tasks(tmp_path / "shop", **options)


def test_steps_are_named_and_linked(tmp_path):
    tasks = read(tmp_path, SHOP)
    assert [task.name for task in tasks] == ["1.1", "1.2", "1.3", "2.1", "2.2", "2.3"]
    assert tasks[3:5] == [ap.Task("2.1", 1, uses="machine 2"), ap.Task("2.2", 4, "2.1", uses="machine 0")]


@pytest.mark.parametrize(
    "text",
    [
        f"#+++\n# instance 1, of 2\n{SHOP}",
        f" +++++\n\n instance x1\n\n +++++\n Someone's 2x3 instance (Table 1, instance 5)\n{SHOP} +++++\n",
        "\ufeff" + SHOP.replace(" ", "\t").replace("\n", " \r\n\r\n"),
        SHOP.rstrip(),
    ],
)
def test_files_as_they_are_published_are_recognised(tmp_path, text):
    assert read(tmp_path, text) == read(tmp_path, SHOP)


def test_machines_from_one_and_jobs_that_skip_some(tmp_path):
    assert [task.uses for task in read(tmp_path, "2 2\n2 5\n1 1 2 3\n", format="jobshop")][::2] == [
        {"machine 2": 1}
    ] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SHOP[:-3], "line 3: .* job 2 has 5 numbers"),
        (SHOP[:-5], "line 3: .* may have been cut off"),
        (SHOP[:16], "ends before the steps of job 2"),
        (SHOP * 2, "line 4: expected the file to end"),
        (SHOP.replace("2 1 0", "7 1 0"), "line 3: .* no machine 7"),
        (SHOP.replace("2 1 0", "3 1 0"), "both machine 0 and machine 3"),
        (SHOP.replace("0 4", "0 -4"), "cannot be -4"),
        (SHOP.replace("0 4", "0 4.5"), "whole numbers"),
        ("0 3\n", "at least 1"),
        ("", "ends before"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(ap.InputError, match=message):
        read(tmp_path, text, format="jobshop")


def test_mutated_files_raise_only_input_errors(tmp_path):
    rng, outcomes = random.Random(1), set()
    for _ in range(150):
        at, piece = rng.randrange(len(SHOP)), rng.choice([*"\n -#09x²٣\0", "", "9" * 18, "9" * 5000])
        try:
            outcomes.add(ap.schedule(read(tmp_path, SHOP[:at] + piece + SHOP[at + 1 :], format="jobshop")).status)
        except ap.InputError:
            outcomes.add("refused")
    assert outcomes == {"optimal", "refused"}
