import random
import re

from arithprop.formats.tables.plain_text import format_table, markdown_table


def test_tables_align_numbers_on_the_right_and_keep_text_as_text():
    rows = [["漢\n", 1200, "0.50"], ["a|b", None, "12"]]
    assert format_table(["name", "n", "t"], rows).splitlines() == [
        "name      n     t",
        "----  -----  ----",
        "漢\\n  1,200  0.50",
        "a|b            12",
    ]
    assert markdown_table(["_F_", "n"], [["a|b", 3]]) == "| \\_F\\_ | n |\n| --- | ---: |\n| a\\|b | 3 |"
    assert format_table(["empty"], []) == "empty\n-----"


def test_a_table_fits_its_width_and_loses_nothing():
    rng = random.Random(0)
    for _ in range(60):
        numeric = [rng.random() < 0.6 for _ in range(rng.randint(1, 9))]
        words = lambda: " ".join(rng.choice(["[b]", "q" * 45, "漢漢"]) for _ in range(rng.randint(1, 4)))  # noqa: E731
        rows = [[rng.randrange(10**5, 10**15) if each else words() for each in numeric] for _ in range(3)]
        text = format_table(["a_long_header"] * len(numeric), rows, 80)
        assert max(len(line) + line.count("漢") for line in text.splitlines()) <= 80
        assert set(re.findall(r"\d[\d,]+", text)) == {f"{cell:,}" for row in rows for cell in row if type(cell) is int}
        assert all(text.count(letter) >= str(rows).count(letter) for letter in ("q", "漢", "b]"))
