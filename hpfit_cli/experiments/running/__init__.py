"""Doing the tasks: their stages, the adapters of other code, and the workers."""
