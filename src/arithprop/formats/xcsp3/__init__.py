"""XCSP3 instances of sums, tables on two variables, and resources. Whatever is not understood is refused."""

from arithprop.formats.xcsp3.competition import competition_lines
from arithprop.formats.xcsp3.instance import read

__all__ = ["competition_lines", "read"]
