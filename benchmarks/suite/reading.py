"""Files to networks."""

from typing import ClassVar

import numpy as np

import arithprop as ap
from arithprop.experiments.generators import arcs_of

_FILES = {"D.gr": ("D", 1_000), "D.gr.gz": ("D", 500), "rlfap.arith": ("rlfap", 6_000)}


class Read:
    version = "1"
    params: ClassVar = [*_FILES, "D.csv"]
    param_names = ("file",)

    def setup_cache(self):
        """asv runs this once, in a temporary folder that it then gives to the benchmarks."""
        for file, instance in _FILES.items():
            ap.write(ap.generate(*instance), file)
        arcs = np.column_stack(arcs_of(ap.generate("D", 300)))
        np.savetxt("D.csv", arcs, "%d", ",", header="from,to,weight", comments="")

    def time_read(self, file):
        ap.read(file)

    def peakmem_read(self, file):
        ap.read(file)


class ReadArcs:
    """Half a million arcs between 100,000 nodes, in each format that has a row for an arc."""

    version = "1"
    params: ClassVar = ["arcs.csv", "arcs.edges", "arcs.mtx", "arcs.xml"]
    param_names = ("file",)

    def setup_cache(self):
        arcs = np.random.default_rng(0).integers(1, 100_001, (500_000, 3))
        market = "%%MatrixMarket matrix coordinate integer general\n100000 100000 500000"
        for file, separator, header in zip(
            self.params[:3], ",  ", ["from,to,weight", "# Directed graph", market], strict=True
        ):
            np.savetxt(file, arcs, "%d", separator, header=header, comments="")
        variables = '<variables><array id="x" size="[100001]"> 0..1000000000 </array></variables>'
        head, foot = f'<instance format="XCSP3" type="CSP">{variables}<constraints>', "</constraints></instance>"
        row = "<intension> le(sub(x[%d],x[%d]),%d) </intension>"
        np.savetxt("arcs.xml", arcs, row, header=head, footer=foot, comments="")

    def time_read(self, file):
        ap.read(file)
