# Making an instance of a frozen attrs class, whose own `__init__` takes longer than a small change to a network.

cdef extern from *:
    """
    #define ap_set(slot, instance, value) Py_TYPE(slot)->tp_descr_set(slot, instance, value)
    #define ap_allocate(kind) ((PyTypeObject*)(kind))->tp_alloc((PyTypeObject*)(kind), 0)
    """
    int _set "ap_set" (object slot, object instance, object value) except -1
    object _allocate "ap_allocate" (object kind)

cdef inline tuple slots_of(type kind):
    # The class, and then the descriptor of each field.
    return (kind, *[getattr(kind, field.name) for field in kind.__attrs_attrs__])

cdef inline object filled(tuple slots, tuple values):
    if len(values) != len(slots) - 1:
        raise TypeError("each field needs a value")
    made = _allocate(slots[0])
    cdef Py_ssize_t at
    for at in range(len(values)):
        _set(slots[at + 1], made, values[at])
    return made
