import json

import pytest

from arithprop import cli


@pytest.fixture
def run(capsys, instances):
    def command(name, *arguments):
        code = cli.run(["schedule", str(instances / name), *map(str, arguments)])
        return code, *capsys.readouterr()

    return command


def test_resources(run):
    code, out, err = run("bridge.csv", "--resources", "--capacity", "crew=3", "--json")
    answer = json.loads(out)
    assert (code, answer["status"], answer["lower_bound"]) == (0, "optimal", answer["duration"])
    assert err.endswith(f"duration {answer['duration']}\n")
    code, out, err = run("bridge.csv", "--json")
    assert (code, "lower_bound" in json.loads(out), "--resources" in err) == (0, False, True)
    code, out, _ = run("bridge.csv", "--resources")
    assert (code, "'pour north' needs 2 of 'crew'" in out) == (1, True)


def test_dates_and_holidays(run, tmp_path):
    (tmp_path / "off.csv").write_text('date,name\n2027-03-02,Fair\n\n"2027-03-04..2027-03-05" # a bridge\n')
    for holidays in (tmp_path / "off.csv", "2027-03-02, 2027-03-04..2027-03-05"):
        answer = json.loads(run("house.csv", "--start", "2027-03-01", "--holidays", holidays, "--json")[1])
        assert (answer["start_date"], answer["tasks"]["permit"]["earliest_finish_date"]) == ("2027-03-01", "2027-03-10")
    code, out, _ = run("house.csv", "--start", "2027-03-01", "--deadline", "2027-04-23", "-o", tmp_path / "out.csv")
    assert (code, "dates: 2027-03-01 to 2027-04-21" in out) == (0, True)
    last = "handover,37.5,37.5,40,40,2.5,2027-04-21,2027-04-21,2027-04-23,2027-04-23"
    assert (tmp_path / "out.csv").read_text().splitlines()[-1] == last


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--capacity crew", "as in crew=3"),
        ("--capacity crew=2 --capacity crew=3", "given twice"),
        ("--capacity crew=nan", "NaN"),
        ("--capacity crow=2", "did you mean 'crew'"),
        ("--start 1/3/2027", "such as 2027-03-01"),
        ("--deadline 2027-03-01", "--start"),
        ("--start 2027-03-01 --holidays 2027-03-05..2027-03-02", "ends before"),
        ("--start 2027-03-01 --holidays missing.txt", "missing.txt"),
    ],
)
def test_bad_options(run, arguments, message):
    code, _, err = run("bridge.csv", *arguments.split())
    assert (code, message in err) == (2, True)
