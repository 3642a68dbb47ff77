import io
import tarfile
import zipfile

import pytest

import arithprop as ap
from arithprop.formats.sniffing import sniff
from reading import assert_refused, saved


@pytest.mark.parametrize("name", ["f.dat", "f.xml", "f.csv", "f.gml", "f.net"])
@pytest.mark.parametrize(
    ("content", "what"),
    [
        ('<?xml version="1.0"?>\n<!-- a, b -->\n<gexf><graph/></gexf>', "GEXF"),
        ('<ogr:FeatureCollection xmlns:ogr="x"/>', "XML that starts with <FeatureCollection>"),
        ("<!DOCTYPE html>\n<html>a, b</html>", "a web page"),
        ('{"nodes": [1, 2],\n "links": []}', "JSON"),
        ('digraph G {\n graph [rankdir=LR];\n a -> b [weight=2, label="x"];\n}', "Graphviz's DOT"),
        ("c colours, three\np edge 2 1\ne 1 2\n", "the DIMACS format 'p edge'"),
        ("NAME : a\nEDGE_WEIGHT_TYPE : EUC_2D\n1 2 3\n", "TSPLIB"),
        (b"%PDF-1.4\n\0\1", "a PDF"),
    ],
)
def test_a_format_that_is_not_read_is_called_by_its_name(tmp_path, name, content, what):
    assert_refused(saved(tmp_path / name, content), None, f"^[^;]*: this seems to be {what}")


def test_archives_and_binary_projects(tmp_path):
    with tarfile.open(tmp_path / "f.tar.bz2", "w:bz2") as archive:
        archive.addfile(tarfile.TarInfo("out.x"), io.BytesIO())
    with zipfile.ZipFile(tmp_path / "f.zip", "w") as archive:
        archive.writestr("f.csv", "from,to\n")
    saved(tmp_path / "f.mpp", b"\xd0\xcf\x11\xe0" + bytes(600))
    for name, what in [("f.tar.bz2", "a tar archive"), ("f.zip", "a zip archive"), ("f.mpp", "save a project as XML")]:
        assert_refused(tmp_path / name, None, what)


def test_a_guess_is_owned_up_to(tmp_path):
    with pytest.raises(ap.InputError, match="read as a table only for want of any sign"):
        ap.read(saved(tmp_path / "letter.txt", "Dear all,\nthis is no graph, sadly.\n"))
    assert_refused(saved(tmp_path / "f.gr", "*Vertices 2\n"), 1, "starts like pajek")


@pytest.mark.parametrize(
    "content",
    [
        "# instance of a job shop\n2 2\n0 3 1 2\n1 4 0 1\n",
        "0 4 9\n4 0 3\n9 3 0\n",
        "1 565.0 575.0\n2 25.0 185.0\n",
        "hello world\ngood morning\n",
        "0 1 1\n1 1 0\n1 0 0\n",
        "-1 4 2\n4 -1 3\n2 3 -1\n",
        "0 1 2 3 4 5 6\n1 0 1 2 3 4 5\n2 1 0 1 2 3 4\n",
        "1 2 3\n2 3\n3 1 2 4\n",
        "task days after\ndig 3 -\npour 2 dig\n",
        "start,end\nstart,a\na,end\n",
        "stop1,stop2,2019\na,b,3\nb,c,4\n",
        "from\tto\n1\t2\n",
    ],
)
def test_what_is_no_edge_list(tmp_path, content):
    assert sniff(str(saved(tmp_path / "f", content)), None) != "edgelist"
