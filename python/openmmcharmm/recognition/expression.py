"""The expression of a custom force as a tree, which can be computed with numbers or with any other kind of value."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import openmm

from openmmcharmm.recognition import probing
from openmmcharmm.recognition.probing import Unmovable

_TOKEN = re.compile(r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?P<name>[A-Za-z_]\w*)|(?P<sign>\S)", re.ASCII)
_OPERATORS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_POWERS = {"sqrt": 0.5, "square": 2.0, "cube": 3.0, "recip": -1.0}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": np.divide,
    "^": np.power,
    **{name: getattr(np, name) for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: getattr(np, name) for name in ("abs", "floor", "ceil")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan", "tan2")},
    "sec": lambda x: 1 / np.cos(x),
    "csc": lambda x: 1 / np.sin(x),
    "cot": lambda x: 1 / np.tan(x),
    "erf": np.vectorize(math.erf, otypes=[float]),
    "erfc": np.vectorize(math.erfc, otypes=[float]),
    "min": np.minimum,
    "max": np.maximum,
    "step": lambda x: np.where(x >= 0, 1.0, 0.0),
    "delta": lambda x: np.where(x == 0, 1.0, 0.0),
    "select": lambda x, y, z: np.where(x != 0, y, z),
}
_DISCRETE = openmm.Discrete1DFunction, openmm.Discrete2DFunction, openmm.Discrete3DFunction

Apply = Callable[[str, list[Any]], Any]
"""Computes an operator or a function, given its name and its arguments."""


@dataclass(frozen=True, eq=False)
class _Call:
    name: str
    arguments: list["_Node"]


_Node = _Call | str | float


class Expression:
    """Raises Unmovable for what it cannot read. OpenMM's grammar is Python's, with ^ for a power."""

    def __init__(self, force: Any, text: str | None = None) -> None:
        self._force, self._tables = force, dict[str, Callable[..., Any]]()
        count = force.getNumTabulatedFunctions() if hasattr(force, "getNumTabulatedFunctions") else 0
        self.table_names = [force.getTabulatedFunctionName(index) for index in range(count)]
        main, *definitions = (force.getEnergyFunction() if text is None else text).split(";")
        # A definition sees those that come after it.
        self._defined: dict[str, _Node] = {}
        try:
            for name, _, body in (one.partition("=") for one in reversed(definitions) if one.strip()):
                self._defined[name.strip()] = self._parse(body)
            self._root = self._parse(main)
        except (SyntaxError, RecursionError, MemoryError):
            raise Unmovable("its expression cannot be read") from None

    def _parse(self, text: str) -> _Node:
        words = []
        for token in _TOKEN.finditer(text):
            if token["sign"] and token[0] not in "+-*/^(),":
                raise SyntaxError
            word = token[0]
            # The prefix keeps a name such as lambda from being Python's keyword.
            words.append(repr(float(word)) if token["number"] else f"_{word}" if token["name"] else word)
        return self._node(ast.parse(" ".join(words).replace("^", "**"), mode="eval").body)

    def _node(self, tree: ast.expr) -> _Node:
        match tree:
            case ast.Constant(value=float(value)):
                return value
            case ast.Name(id=name):
                return self._defined.get(name[1:], name[1:])
            case ast.UnaryOp(op=ast.USub()):
                return _Call("*", [-1.0, self._node(tree.operand)])
            case ast.BinOp() if type(tree.op) in _OPERATORS:
                return _Call(_OPERATORS[type(tree.op)], [self._node(tree.left), self._node(tree.right)])
            case ast.Call(func=ast.Name(id=name)):
                name, arguments = name[1:], [self._node(argument) for argument in tree.args]
                is_power = name in _POWERS and name not in self.table_names
                return _Call("^", [*arguments, _POWERS[name]]) if is_power else _Call(name, arguments)
        raise SyntaxError

    def compute(self, variables: Mapping[str, Any], apply: Apply | None = None) -> Any:
        results: dict[_Call, Any] = {}

        def value_of(node: _Node) -> Any:
            if not isinstance(node, _Call):
                return variables[node] if isinstance(node, str) else node
            if node not in results:
                results[node] = (apply or self.apply)(node.name, [value_of(argument) for argument in node.arguments])
            return results[node]

        try:
            with np.errstate(all="ignore"):
                return value_of(self._root)
        except KeyError as name:
            raise Unmovable(f"its expression has the unknown name {name}") from None
        except (TypeError, ValueError, RecursionError):
            raise Unmovable("its expression cannot be evaluated") from None
        finally:
            # The function above refers to itself, so these arrays would wait for the garbage collector.
            results.clear()

    def apply(self, name: str, arguments: list[Any]) -> Any:
        """On numbers and arrays."""
        if name not in self.table_names:
            function = _FUNCTIONS[name]
            if len(arguments) != getattr(function, "nin", len(arguments)):
                raise TypeError
            return function(*arguments)
        if name not in self._tables:
            self._tables[name] = self._load_table(name)
        return self._tables[name](*arguments)

    def _load_table(self, name: str) -> Callable[..., Any]:
        function = self._force.getTabulatedFunction(self.table_names.index(name))
        if not isinstance(function, _DISCRETE):
            return lambda *arguments: self._interpolate(name, np.broadcast_arrays(*arguments))
        found = function.getFunctionParameters()
        *sizes, values = (len(found), found) if isinstance(function, _DISCRETE[0]) else found
        table = np.reshape(values, sizes, order="F")
        return lambda *arguments: table[
            tuple(np.clip(x + 0.5, 0, size - 1).astype(int) for x, size in zip(arguments, sizes, strict=True))
        ]

    def _interpolate(self, name: str, arguments: Any) -> Any:
        names = [f"x{index}" for index in range(len(arguments))]
        rows = np.stack([argument.ravel() for argument in arguments], axis=1)
        values = probing.evaluate(self._force, f"{name}({','.join(names)})", names, rows, np.ones(1))
        return values.reshape(arguments[0].shape)
