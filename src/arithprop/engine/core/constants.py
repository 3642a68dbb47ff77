"""The constants of base.pxd, for Python code."""

from enum import IntEnum

from cython.cimports.arithprop.engine.core import base

INF: int = base.INF
MAX_VALUE: int = base.MAX_VALUE
OP_BITS: int = base.OP_BITS
SHAPE_BITS: int = base.SHAPE_BITS
REMOVED: int = base.REMOVED


class Shape(IntEnum):
    DIFFERENCE = base.DIFFERENCE
    SUM = base.SUM
    DISTANCE = base.DISTANCE
    VALUE = base.VALUE
    TABLE = base.TABLE
    COMPOUND = base.COMPOUND


class Op(IntEnum):
    LE = base.LE
    LT = base.LT
    GE = base.GE
    GT = base.GT
    EQ = base.EQ
    NE = base.NE
