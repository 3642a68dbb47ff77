import csv
import gzip
import zipfile

import numpy as np
import openpyxl
import pytest

import arithprop as ap
from arithprop.formats.tables import arc_tables, task_tables, workbooks
from arithprop.formats.tables.cells import Numbers
from arithprop.formats.tables.sheet_writer import write_rows
from arithprop.formats.tables.sheets import open_table

HEADER = ["from", "to", "weight"]
TASKS = [["task", "duration", "predecessors"], ["a", 1.234, None], ["b", 2, "a"]]


def rows_of(path):
    with open_table(path) as table:
        return list(table.rows)


def workbook(path, *sheets, active=0):
    book = openpyxl.Workbook()
    for at, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{at}") if at else book.active
        for row in rows:
            sheet.append(row)
    book.active = active
    book.save(path)
    return path


def edited(path, change, part="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, change(content) if name == part else content)
    return path


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_rows_keep_their_true_lines(tmp_path, separator, end):
    text = 'Roads, "draft\n\n~From~To~Weight~Note\n~a~ "b" ~1~"two\nlines"\n~~~~\n# no\n~b~c~2\n'
    path = tmp_path / "t.csv"
    path.write_bytes(text.replace('"draft', "draft").replace("~", separator).replace("\n", end).encode())
    assert rows_of(path) == [(4, ["", "a", "b", "1", "two\nlines"]), (8, ["", "b", "c", "2", ""])]


def test_a_declared_separator(tmp_path):
    (tmp_path / "t.csv").write_text("sep=:\nfrom:to:weight\na,b:c:1\n")
    assert rows_of(tmp_path / "t.csv") == [(3, ["a,b", "c", "1"])]


@pytest.mark.parametrize(
    ("cells", "separator", "values"),
    [
        (["1,234", "2,5"], ";", [1.234, 2.5]),
        (["1,234", "2.5"], ",", [1234, 2.5]),
        (["1.234", "1.234,5"], ";", [1234, 1234.5]),
        (["1,234", "1,234,567"], ",", [1234, 1234567]),
        (["1.234"], ",", [1.234]),
        (["1,234", "0,125"], "\t", [1.234, 0.125]),
        (["1\xa0234", "1\u202f234,5", "1'234", "12,34,567"], ";", [1234, 1234.5, 1234, 1234567]),
        (["−3", " +4 ", "(5)", "1E3", ".5", "7.", "2,5e-1"], ";", [-3, 4, -5, 1000, 0.5, 7, 0.25]),
        (["3 days", "1 day?", "2.5d", "0 hrs"], ",", [3, 1, 2.5, 0]),
        (["9007199254740993", "9007199254740993.0"], ",", [2**53 + 1] * 2),
    ],
)
def test_numbers_as_people_write_them(cells, separator, values):
    numbers = Numbers(cells, separator)
    assert [numbers.read(cell, "it") for cell in cells] == values


@pytest.mark.parametrize(
    ("cells", "separator", "message"),
    [
        (["1,234"], ",", "could be 1234"),
        (["1.234"], ";", "could be 1234"),
        (["1.5", "2,5", "1.234"], ",", "could be 1234"),
        (["3 days", "4 h"], ",", "one unit"),
        (["1e19"], ",", "beyond"),
        (["NaN"], ",", "NaN"),
        *(([text], ",", "must be a number") for text in ("1 2", "1.2.3", "5k", "1:30", "50%", ".", "1_0", "²")),
    ],
)
def test_doubtful_numbers_are_refused(cells, separator, message):
    numbers = Numbers(cells, separator)
    with pytest.raises(ap.InputError, match=message):
        [numbers.read(cell, "it") for cell in cells]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "csv.gz"])
def test_what_is_written_reads_back(tmp_path, suffix):
    names = ["=A1", "+x", "-x", "@x", "'=y", 'é, "q"', "-5", "007"]
    rows = [(name, "z", np.int64(-(2**53) - at)) for at, name in enumerate(names)]
    write_rows(tmp_path / f"t.{suffix}", HEADER, iter(rows if suffix != "xlsx" else rows[:4]))
    model = arc_tables.read(tmp_path / f"t.{suffix}")
    columns = model.columns
    found = [(model.names[columns.first[at]], "z", model.constant(at)) for at in range(columns.count)]
    assert found == (rows if suffix != "xlsx" else rows[:4])


def test_text_stays_text_and_numbers_stay_numbers(tmp_path):
    row = ["=A1", "-x", "#N/A", "a\x01\rb\ud800", -3, -0.5, None, 10**17 + 1, float("inf")]
    write_rows(tmp_path / "t.xlsx", ["=h"], [row])
    write_rows(tmp_path / "t.csv.gz", ["=h"], [row])
    head, cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active.rows
    assert [cell.value for cell in cells] == [*row[:3], r"a\x01\rb\ud800", -3, -0.5, None, str(row[7]), "inf"]
    assert "".join(cell.data_type for cell in (head[0], *cells)) == "sssssnnnss"
    assert list(csv.reader(gzip.decompress((tmp_path / "t.csv.gz").read_bytes()).decode().splitlines())) == [
        ["'=h"],
        ["'=A1", "'-x", "#N/A", r"a\x01\rb\ud800", "-3", "-0.5", "", str(row[7]), "inf"],
    ]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_ROWS", 3)
    path = tmp_path / "t.xlsx"
    path.write_text("old")
    with pytest.raises(ap.InputError, match=r"t\.xlsx.*at most 3 rows"):
        write_rows(path, HEADER, [(1, 2, 3)] * 3)
    with pytest.raises(ap.InputError, match=r"ends in \.csv"):
        write_rows(tmp_path / "t.doc", HEADER, [])
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_a_workbook_with_numbers_for_names(tmp_path):
    rows = [["Plan"], [], ["ID", "Duration", "Predecessors"], [4.0, 1.234, None], [5, "2,5", 4.0]]
    tasks = task_tables.read(workbook(tmp_path / "t.xlsx", [["Read me"]], rows))
    assert tasks == [ap.Task("4", 1.234), ap.Task("5", 2.5, "4")]
    assert [task.line for task in tasks] == [4, 5]


def test_of_several_tables_the_one_in_front_is_read(tmp_path):
    plan = ap.schedule(task_tables.read(workbook(tmp_path / "t.xlsx", TASKS, TASKS[:2], active=1)))
    assert (plan.duration, "only 'S1'" in plan.notes[0]) == (1.234, True)
    with pytest.raises(ap.InputError, match="each hold a table"):
        task_tables.read(workbook(tmp_path / "t.xlsx", [["x"]], TASKS, TASKS))


def test_formulas_count_by_their_saved_values(tmp_path):
    path = workbook(tmp_path / "t.xlsx", [["from", "to", "min", "max"], ["a", "b", "=2*3", 9]])
    with pytest.raises(ap.InputError, match="line 2: a formula has no saved value"):
        arc_tables.read(path)
    edited(path, lambda xml: xml.replace(b"<v></v>", b"<v>6</v>").replace(b"<v />", b"<v>6</v>"))
    assert arc_tables.read(path).text(0) == "b - a >= 6"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: b'<!DOCTYPE w [<!ENTITY e "2">]>' + xml.replace(b"<v>2<", b"<v>&e;<"), "EntitiesForbidden"),
        (lambda xml: xml + b" " * (9 << 20), "times its size"),
        (lambda xml: xml.replace(b'<row r="3"', b'<row r="999999999999"'), "rows in a sheet"),
        (lambda xml: xml[:-60], "not a readable"),
    ],
)
def test_hostile_and_broken_workbooks_are_refused(tmp_path, monkeypatch, change, message):
    monkeypatch.setattr(workbooks, "MAX_ROWS", 5000)
    with pytest.raises(ap.InputError, match=message):
        task_tables.read(edited(workbook(tmp_path / "t.xlsx", TASKS), change))


@pytest.mark.parametrize(("last", "mark"), [("e", b""), ("é", b"\xef\xbb\xbf")])
def test_only_text_outside_ascii_gets_a_byte_order_mark(tmp_path, last, mark):
    names = [*["a"] * 15_000, last, *["b"] * 15_000]
    write_rows(tmp_path / "t.csv", ["name"], zip(names))
    assert (tmp_path / "t.csv").read_bytes() == mark + "\n".join(["name", *names, ""]).encode()


def test_a_cell_merged_downwards_counts_in_each_of_its_rows(tmp_path):
    book = openpyxl.Workbook()
    for row in (TASKS[0], [None, "(days)"], ["a", 5], ["b", 1, "a"], ["c"], ["d", 2]):
        book.active.append(row)
    for cells in ("A1:A2", "C1:C2", "B4:B5", "C4:D5"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "t.xlsx")
    expected = [ap.Task("a", 5), ap.Task("b", 1, "a"), ap.Task("c", 1, "a"), ap.Task("d", 2)]
    assert ap.read_tasks(tmp_path / "t.xlsx") == expected
