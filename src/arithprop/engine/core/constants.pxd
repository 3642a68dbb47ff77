# This file makes the module a compiled one, so that it can read base.pxd.
