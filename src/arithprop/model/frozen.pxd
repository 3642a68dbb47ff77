# Making an instance of a frozen attrs class, whose own `__init__` takes longer than a small change to a network.

from cpython.ref cimport Py_INCREF

cdef extern from *:
    """
    #include <structmember.h>
    #define ap_offset(slot) (Py_IS_TYPE(slot, &PyMemberDescr_Type) ? ((PyMemberDescrObject*)(slot))->d_member->offset : 0)
    #define ap_allocate(kind) ((PyTypeObject*)(kind))->tp_alloc((PyTypeObject*)(kind), 0)
    """
    Py_ssize_t _offset "ap_offset" (object slot)
    object _allocate "ap_allocate" (object kind)

cdef inline tuple slots_of(type kind, str fields):
    # The class, and then where each field lies in an instance. The fields are, for None, those that attrs knows.
    names = fields.split() if fields else [field.name for field in kind.__attrs_attrs__]
    offsets = [_offset(getattr(kind, name)) for name in names]
    if not all(offsets):
        raise TypeError("each field must be a slot")
    return (kind, *offsets)

cdef inline object filled(tuple slots, tuple values):
    if len(values) != len(slots) - 1:
        raise TypeError("each field needs a value")
    made = _allocate(slots[0])
    cdef Py_ssize_t at
    for at in range(len(values)):
        value = values[at]
        Py_INCREF(value)
        (<void**>(<char*><void*>made + <Py_ssize_t>slots[at + 1]))[0] = <void*>value
    return made
