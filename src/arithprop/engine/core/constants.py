"""The constants of base.pxd, for Python code."""

from enum import EnumType, IntEnum
from typing import Any

from cython.cimports.arithprop.engine.core import base

INF: int = base.INF
MAX_VALUE: int = base.MAX_VALUE
OP_BITS: int = base.OP_BITS
SHAPE_BITS: int = base.SHAPE_BITS
REMOVED: int = base.REMOVED


class _Compiled(EnumType):
    """NumPy asks an operand's type for attributes and drops any error, so Python code here could lose a Ctrl-C."""

    def __getattr__(cls, name: str) -> Any:
        if name.startswith("_") or name not in cls._member_map_:
            raise AttributeError(name)
        return cls._member_map_[name]


class Shape(IntEnum, metaclass=_Compiled):
    DIFFERENCE = base.DIFFERENCE
    SUM = base.SUM
    DISTANCE = base.DISTANCE
    VALUE = base.VALUE
    TABLE = base.TABLE
    COMPOUND = base.COMPOUND


class Op(IntEnum, metaclass=_Compiled):
    LE = base.LE
    LT = base.LT
    GE = base.GE
    GT = base.GT
    EQ = base.EQ
    NE = base.NE
