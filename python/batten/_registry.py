"""Python functions made from the engine's own descriptions of its operations, so that no option is declared twice."""

import functools
import inspect
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import _core
from ._batches import KINDS
from ._commands import verdicts_of
from ._inputs import Input, make_input
from ._jobs import outcome_of, run_job, run_on_curve
from ._samples import SAMPLE_ARRAYS, is_one_curve

_OPTION_TYPES = ("bool", "int", "float", "str", "ArrayLike", 'float | Literal["auto"]')
_ARRAYS_HELP = "For samples in memory, as in batten.Samples."
_OUTPUT_HELP = "A file or a list of files. The result is streamed there, and the function returns a Summary."


@dataclass
class Keyword:
    name: str
    annotation: str
    default: Any
    help: str


class Operation:
    """One command of the registry, as Python calls it."""

    def __init__(self, name: str) -> None:
        described = _core.describe(name)
        self.name, self.summary = name, described["summary"]
        self.inputs = {_input_name(each): [KINDS[kind] for kind in each["kinds"]] for each in described["inputs"]}
        self.optional = {_input_name(each) for each in described["inputs"] if each["optional"]}
        self.writes = name != "verify"
        #: The input that arrays such as `offsets` belong to.
        self.sampled = next((key for key, kinds in self.inputs.items() if "samples" in kinds), None)
        self.options = {option["name"].replace("-", "_") for option in described["options"]}
        self.scalar_options = self.options - set(SAMPLE_ARRAYS)
        self.takes_one_array = [kinds[0] for kinds in self.inputs.values()] == ["samples"]
        self.keywords = self._keywords([*described["options"], *described["common"]])

    def _keywords(self, options: list[dict[str, Any]]) -> list[Keyword]:
        keywords = {keyword.name: keyword for keyword in map(_keyword, options)}
        for name in SAMPLE_ARRAYS if self.sampled else ():
            if name in keywords:
                keywords[name].annotation += " | ArrayLike"
                keywords[name].help += f" Or an array. {_ARRAYS_HELP}"
            else:
                keywords[name] = Keyword(name, "ArrayLike", None, _ARRAYS_HELP)
        return list(keywords.values())

    @functools.cached_property
    def positional(self) -> inspect.Signature:
        """The inputs and the output, with the keywords left open."""
        parameter, names = inspect.Parameter, [*self.inputs, *["output"] * self.writes]
        defaults = dict.fromkeys([*self.optional, "output"])
        named = [parameter(n, parameter.POSITIONAL_OR_KEYWORD, default=defaults.get(n, parameter.empty)) for n in names]
        return inspect.Signature([*named, parameter("options", parameter.VAR_KEYWORD)])

    def bind(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> dict[str, Any]:
        """As on the command line, the output may follow the first input when the second is given by name."""
        if self.writes and len(arguments) == len(self.inputs) == 2 and list(self.inputs)[1] in keywords:
            if "output" not in keywords:
                arguments, keywords = arguments[:1], keywords | {"output": arguments[-1]}
        if len(arguments) == len(self.inputs) and self.positional.parameters.keys().isdisjoint(keywords):
            return dict(zip(self.inputs, arguments, strict=True), options=keywords)  # Far quicker than `inspect`.
        return self.positional.bind(*arguments, **keywords).arguments

    def signature(self) -> inspect.Signature:
        keywords = [inspect.Parameter(k.name, inspect.Parameter.KEYWORD_ONLY, default=k.default) for k in self.keywords]
        return inspect.Signature([*list(self.positional.parameters.values())[:-1], *keywords])

    def docstring(self) -> str:
        entries = [
            (name, f"Files, folders or data in memory: {', '.join(kinds)}.") for name, kinds in self.inputs.items()
        ]
        entries += [("output", _OUTPUT_HELP)] * self.writes
        entries += [(f"{keyword.name} : {keyword.annotation}", keyword.help) for keyword in self.keywords]
        indent = {"initial_indent": "    ", "subsequent_indent": "    "}
        lines = [f"{head}\n{textwrap.fill(text, 100, **indent)}" for head, text in entries]  # type: ignore[arg-type]
        return "\n".join([self.summary, "", "Parameters", "----------", *lines])

    def _take_arrays(self, options: dict[str, Any]) -> dict[str, Any]:
        """`closed` and `params` are options when they are words, and data when they are arrays."""
        arrays = {}
        for name in [name for name in options if name in SAMPLE_ARRAYS and self.sampled]:
            is_option = name in self.options and isinstance(options.get(name), str | bool)
            if not is_option and (value := options.pop(name)) is not None:
                arrays[name] = value
        if "params" in arrays and "params" in self.options:
            options["params"] = "given"
        return arrays

    def __call__(self, options: dict[str, Any] | None = None, output: Any = None, **given: Any) -> Any:
        options = dict(options or {})
        arrays = self._take_arrays(options)
        inputs = [
            Input()
            if given.get(name) is None and name in self.optional
            else make_input(given[name], kinds, arrays if name == self.sampled else None)
            for name, kinds in self.inputs.items()
        ]
        if self.name == "verify":
            return verdicts_of(inputs, options)
        return outcome_of(self.name, run_job(self.name, inputs, output, options))

    def function(self) -> Callable[..., Any]:
        def function(*arguments: Any, **keywords: Any) -> Any:
            # The layers that take every kind of input would cost a third as much as fitting one short curve.
            if self.takes_one_array and len(arguments) == 1 and is_one_curve(arguments[0]):
                if keywords.keys() <= self.scalar_options:
                    return outcome_of(self.name, run_on_curve(self.name, arguments[0], keywords))
            return self(**self.bind(arguments, keywords))

        function.__name__ = function.__qualname__ = self.name
        function.__module__, function.__doc__ = "batten", self.docstring()
        function.__signature__ = self.signature()  # type: ignore[attr-defined]
        return function


def _input_name(described: dict[str, Any]) -> str:
    return "data" if described["name"] == "IN" else described["name"].lower()


def _keyword(option: dict[str, Any]) -> Keyword:
    words, kind, default = option["choices"], _OPTION_TYPES[option["type"]], option["default"]
    annotation = "Literal[" + ", ".join(f'"{word}"' for word in words) + "]" if words else kind
    annotation += " | bool" * ("yes" in words)
    unset = kind == "ArrayLike" or default == ""
    return Keyword(
        option["name"].replace("-", "_"), annotation, None if unset else default, option["help"].rstrip(".") + "."
    )


OPERATIONS = {name: Operation(name) for name in [*_core.operation_names(), "verify"]}
