"""Formulas in the angle `t`. They are parsed as arithmetic, and never executed as code."""

import ast
import re
import unicodedata
import warnings
from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.sampled import Function
from kshd_cad.inputs.brackets import bracket_fault

MOST_LETTERS = 4000
MOST_NESTING = 200  # operations inside one another; a sum of n terms counts n

_CONSTANTS = {"pi": np.pi, "tau": 2 * np.pi, "e": np.e}
_OPERATORS: dict[type, np.ufunc] = {
    ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide,
    ast.Pow: np.power, ast.Mod: np.mod, ast.USub: np.negative, ast.UAdd: np.positive,
}  # fmt: skip
_FUNCTIONS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "sqrt")},
    **{name: getattr(np, f"arc{name[1:]}") for name in ("asin", "acos", "atan", "atan2")},
    **{"abs": np.abs, "sign": np.sign, "floor": np.floor, "min": np.minimum, "max": np.maximum},
}
# What a word processor, a web page or a paper has in place of Python's signs.
_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−‐‑‒–—", "-"), **dict.fromkeys("×·⋅∙•∗", "*"), **dict.fromkeys("÷∕⁄", "/"),
        **dict.fromkeys("\u200b\u2061\ufeff", ""), "^": "**", "π": "pi", "τ": "tau", "√": "sqrt", "[": "(", "]": ")",
    }
)  # fmt: skip
_EXPONENT = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_DEGREES = re.compile(r"(?<![\d.])(\d+(?:\.\d*)?|\.\d+) ?°")
_SLIPS = (
    (r"^$", "is empty"),
    (r"=", "has an equals sign; give only its right side"),
    (r"\|", "has a bar; write abs(t) for |t|"),
    (rf"\b({'|'.join(_FUNCTIONS)})(?: \w|\*\*)", r"needs brackets straight after \1, as in \1(t)"),
    (r"[-+*/%] ?(\)|$)", "has an operator with nothing after it"),
    (
        r"((?<![a-z])[\d.]+|\)) ?(?!e[-+]?\d)([a-z]+)|(\w+|\)) ([\w.]+)",
        r"lacks a * between \1\3 and \2\4; write it with every *",
    ),
)
_OTHER_NAMES = {"ln": "log", "tg": "tan", "arctg": "atan", "sgn": "sign", "x": "t", "theta": "t", "phi": "t", "φ": "t"}
_LARGEST_VALUE = 1e12  # beyond it a value counts as infinite


def plain_formula(text: str) -> str:
    """The formula in Python's own signs, so that "2×t² − 30°" reads as `2*t**(2) - (30*pi/180)`."""
    text = _EXPONENT.sub(r"^(\g<0>)", text)
    text = unicodedata.normalize("NFKC", text).lower().translate(_SIGNS)
    return _DEGREES.sub(r"(\1*pi/180)", " ".join(text.split()))


def function_of(key: str, source: str | float | Callable[..., Any]) -> Function:
    """A function of arrays of angles from a formula, a number or a callable. It refuses values that are not finite."""
    raw = _vectorised(key, source) if callable(source) else _parsed(key, str(source))

    def function(angles: Array) -> Array:
        with np.errstate(all="ignore"):
            values = np.broadcast_to(raw(angles), np.shape(angles)).astype(float)
        if not (np.abs(values) < _LARGEST_VALUE).all():
            where = np.degrees(np.asarray(angles)[~(np.abs(values) < _LARGEST_VALUE)].flat[0])
            raise DesignError(key, f"has no finite value at t = {where:.1f}°")
        return values

    return function


def _vectorised(key: str, source: Callable[..., Any]) -> Function:
    def call(angles: Array) -> Array:
        try:
            return np.broadcast_to(np.asarray(source(angles), float), np.shape(angles))
        except (TypeError, ValueError):  # it takes one number at a time, as `math.sin` does
            return np.vectorize(source, otypes=[float])(angles)

    def guarded(angles: Array) -> Array:
        try:
            return call(angles)
        except (TypeError, ValueError, ArithmeticError) as error:
            raise DesignError(key, f"the function raised {error!r}") from error

    return guarded


def _parsed(key: str, text: str) -> Function:
    if len(text) > MOST_LETTERS:
        raise DesignError(key, f"has {len(text)} characters; the limit is {MOST_LETTERS}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Python's own advice on code is beside the point
            tree = ast.parse(plain_formula(text), mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        is_deep = "nested" in str(error) or not isinstance(error, SyntaxError | ValueError)
        fault = "is nested too deeply" if is_deep else bracket_fault(text) or _slip(plain_formula(text))
        raise DesignError(key, f'"{text[:60]}" {fault}') from None
    return _compiled(key, tree.body, 0)


def _slip(formula: str) -> str:
    """Why a formula whose brackets pair up cannot be parsed."""
    for pattern, fault in _SLIPS:
        if found := re.search(pattern, formula):
            return found.expand(fault)
    return 'is not a formula; "t - 0.08*sin(2*t)" is an example'


def _unknown(name: str, is_called: bool) -> str:
    """Why a name cannot stand where it does."""
    if name in _FUNCTIONS:
        return f"{name} needs its value in brackets, as in {name}(t)"
    if name == "t" or name in _CONSTANTS:
        return f"lacks a * between {name} and its bracket"
    known = list(_FUNCTIONS) if is_called else ["t", *_CONSTANTS]
    anagrams = [each for each in known if sorted(each) == sorted(name)]
    close = [_OTHER_NAMES[name]] if name in _OTHER_NAMES else anagrams or get_close_matches(name, known, 1, 0.65)
    hint = f"did you mean {close[0]}?" if close else f"use t, {', '.join([*_CONSTANTS, *_FUNCTIONS])}"
    return f"{name[:30]} is not known; {hint}"


def _compiled(key: str, node: ast.expr, depth: int) -> Function:
    if depth > MOST_NESTING:
        raise DesignError(key, f"is nested more than {MOST_NESTING} operations deep")
    operands: list[ast.expr]
    match node:
        case ast.Name("t"):
            return lambda angles: angles
        case ast.Name(name) if name in _CONSTANTS:
            return lambda _: np.array(_CONSTANTS[name])
        case ast.Constant(value) if isinstance(value, int | float) and not isinstance(value, bool):
            return lambda _: np.array(float(value) if value < 1e300 else np.inf)
        case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
            function, operands = _OPERATORS[type(operator)], [left, right]
        case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
            function, operands = _OPERATORS[type(sign)], [operand]
        case ast.Call(ast.Name(name), arguments, []) if name in _FUNCTIONS:
            function, operands = _FUNCTIONS[name], arguments
            if len(arguments) != function.nin:
                raise DesignError(
                    key, f"{name} takes {function.nin} value(s), not {len(arguments)}; decimals take a point"
                )
        case ast.Name(name) | ast.Call(ast.Name(name)):
            raise DesignError(key, _unknown(name, isinstance(node, ast.Call)))
        case ast.Call():
            raise DesignError(key, "lacks a * before a bracket; write it like 2*(1 + t)")
        case ast.Tuple():
            raise DesignError(key, "has a comma outside a function; write decimals with a point, as in 0.25")
        case _:
            raise DesignError(key, "may hold only numbers, t, + - * / ^ %, brackets and functions such as sin")
    parts = [_compiled(key, operand, depth + 1) for operand in operands]
    return lambda angles: function(*[part(angles) for part in parts])
