"""Prints python/batten/_operations.pyi from the engine's registry. After a change to an operation's options, run:

PYTHONPATH=build/python python scripts/stubs.py | ruff format --stdin-filename x.pyi >python/batten/_operations.pyi
"""

import textwrap

from batten._registry import OPERATIONS, Operation

HEAD = """# Written by scripts/stubs.py.
from typing import Any, Literal, overload

from numpy.typing import ArrayLike

from ._batches import Curves, Samples, Surfaces
from ._commands import Verdicts
from ._inputs import Data, Paths
from ._jobs import Summary
"""

#: The rest give whatever kind their input calls for.
RESULTS = {
    **dict.fromkeys(["fit", "hermite", "interpolate", "sketch"], "Curves"),
    **dict.fromkeys(["loft", "surface", "trim"], "Surfaces"),
    **dict.fromkeys(["clean", "slice"], "Samples"),
    "verify": "Verdicts",
}


def definition(operation: Operation, output: list[str], result: str) -> str:
    inputs = [f"{name}: Data" + " = None" * (name in operation.optional) for name in operation.inputs]
    keywords = [
        f"{k.name}: {k.annotation}{' | None' * (k.default is None)} = {k.default!r}" for k in operation.keywords
    ]
    needs_name = operation.optional and output == ["output: Paths"]
    parameters = [*inputs, "*", *output, *keywords] if needs_name else [*inputs, *output, "*", *keywords]
    summary = textwrap.fill(f'"""{operation.summary}"""', 116, initial_indent="    ", subsequent_indent="    ")
    return f"def {operation.name}({', '.join(parameters)}) -> {result}:\n{summary}\n"


def main() -> None:
    print(HEAD)
    for name, operation in OPERATIONS.items():
        if not operation.writes:
            print(definition(operation, [], RESULTS[name]))
            continue
        print("@overload\n" + definition(operation, ["output: None = None"], RESULTS.get(name, "Any")))
        print("@overload\n" + definition(operation, ["output: Paths"], "Summary"))


if __name__ == "__main__":
    main()
