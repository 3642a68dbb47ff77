# This file has the module compiled.
