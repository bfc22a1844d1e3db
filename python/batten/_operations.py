"""A function for each operation of the engine. scripts/stubs.py writes their types into _operations.pyi."""

from ._registry import OPERATIONS

globals().update({name: operation.function() for name, operation in OPERATIONS.items()})
