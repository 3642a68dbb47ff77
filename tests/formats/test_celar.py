import csv
import gzip

import pytest

import arithprop as ap
from reading import lines, saved, summary, texts

FILES = {"var": "5 1\n9 1 30 0\n2 0 10 3\n", "dom": "0 1 10\n1 3 10 20 30\n", "ctr": "5 9 D = 10\n2 5 C > 5 2\n"}


def instance(folder, name="{}.txt".format, **changed):
    for part, content in (FILES | changed).items():
        saved(folder / name(part), content)
    return folder


def test_an_instance(tmp_path):
    network = ap.read(instance(tmp_path))
    assert summary(network)["domains"] == [
        ("5", ap.Enumerated([10, 20, 30])),
        ("9", ap.Enumerated([30])),
        ("2", ap.Enumerated([10])),
    ]
    assert summary(network)["constraints"] == [('abs("9" - "5") = 10', 0), ('abs("5" - "2") > 5', 2)]
    assert lines(network) == [1, 2]
    assert ["left free" in network.notes[0], "taken as hard" in network.notes[1]] == [True, True]


def test_any_file_names_the_instance_in_either_case(tmp_path, instances):
    for file in (instances / "radio").iterdir():
        saved(tmp_path / f"{file.name.upper()}.gz", gzip.compress(file.read_bytes().rstrip() + b"\0"))
    expected = summary(ap.read(instances / "radio"))
    assert [summary(ap.read(path)) for path in [tmp_path, *tmp_path.iterdir()]] == [expected] * 5


def test_max_priority_keeps_the_numbers(tmp_path, instances):
    network = ap.read(instances / "radio", max_priority=2)
    assert [each and each[1] for each in summary(network)["constraints"]] == [0] * 8 + [1, 1, 2, 2, None, None]
    assert network.domain("2") is network.domain("3")
    ap.write(network, tmp_path / "f.arith")
    hard = ap.read(tmp_path / "f.arith", max_priority=0)
    assert (hard.constraint_count, hard.notes) == (8, ("constraints of a priority above 0 are left out (4)",))
    assert ap.read(instances / "radio").solve().status == "satisfiable"
    with pytest.raises(ap.InputError, match="negative"):
        ap.read(instances / "radio", max_priority=-1)


def test_a_fixed_value_outside_the_domain_is_a_conflict(tmp_path):
    network = ap.read(instance(tmp_path, var="5 1\n9 1 35 0\n2 0\n"))
    assert [cause.text for cause in network.propagate().conflict] == ['"9" in {10, 20, 30}', '"9" in {35}']


def test_the_simplified_variant(tmp_path):
    for tag in ("1", "1-f2"):
        instance(tmp_path, f"{{}}{tag}.txt".format, var="2\r\n0 0\n1 0", dom="1\n0 2 1 9", ctr=f"1\n0 1 > {len(tag)}")
    assert texts(ap.read(tmp_path / "dom1-f2.txt")) == ['abs("1" - "0") > 4']
    with pytest.raises(ap.InputError, match="holds 2 instances"):
        ap.read(tmp_path)
    (tmp_path / "var1.txt").unlink()
    with pytest.raises(ap.InputError, match=r"lacks its file var1\.txt"):
        ap.read(tmp_path / "ctr1.txt")


@pytest.mark.parametrize(
    ("part", "content", "line", "cause"),
    [
        ("dom", "0 1 10\n1 3 10 20\n", 2, "announces 3 values"),
        ("dom", "0 1 10\n0 1 10\n", 2, "already"),
        ("var", "0", None, "no variables"),
        ("ctr", "", None, "empty"),
        ("var", "5 7\n", 1, "no domain 7"),
        ("var", "5 1\n5 1\n", 2, "already"),
        ("var", "5 1 20\n", 1, "MOBILITY"),
        ("var", "5 1 20 5\n", 1, "mobility"),
        ("ctr", "5 6 C > 1\n", 1, "no variable 6"),
        ("ctr", "5 9 C >\n", 1, "DEVIATION"),
        ("ctr", "5 9 C > 1 -1\n", 1, "priority"),
        ("ctr", "2\n5 9 > 1\n", 1, "announces 2"),
    ],
)
def test_refusals(tmp_path, part, content, line, cause):
    with pytest.raises(ap.InputError, match=cause) as caught:
        ap.read(instance(tmp_path, **{part: content}))
    assert (caught.value.path, caught.value.line) == (str(tmp_path / f"{part}.txt"), line)


def test_public_instances(data):
    with (data / "answers.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["group"] == "rlfap"]
    assert rows
    for row in rows:
        _, path, *shave = row["arguments"].split()
        network = ap.read(data / path.removeprefix("data/"))
        result = network.shave() if shave else network.propagate()
        found = f"status={result.status}"
        if result.status == "consistent":
            found += f" values_left={sum(len(result[variable]) for variable in network)}"
        assert found == row["expected"], row["arguments"]
    for path in (data / "rlfap-simple").glob("ctr*"):
        assert ap.read(path).constraint_count == int(path.read_text().split()[0])
