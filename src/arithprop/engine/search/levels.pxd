from arithprop.engine.core.base cimport i32, i64, u64
