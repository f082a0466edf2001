"""A formula as it was read, typeset in MathML."""

from collections.abc import Mapping
from html import escape

from markupsafe import Markup

from graphdb.formulas import Formula
from graphdb.formulas.parser import BINDING
from graphdb.formulas.printing import binding, shown, variable_names, written
from graphdb.formulas.sense import TRUE
from graphdb.formulas.tree import Fold, Matrix, Node

Names = Mapping[int, str]

_SIGNS = {"-": "−", "*": "⋅", "%": "mod", "<=": "≤", ">=": "≥", "!=": "≠", "implies": "⟹", "iff": "⟺", "negative": "−"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_LAMBDAS = {"lambda_max": "max", "lambda_min": "min", "lambda_2": "2", "lambda_plus": "+", "lambda_minus": "−"}
_FOLDS = {"sum": "∑", "prod": "∏"}


def mathml(formula: Formula) -> Markup:
    return Markup(f'<math displaystyle="true" alttext="{escape(formula.as_read)}">{_set(formula.tree, {})}</math>')


def _tag(name: str, *parts: str) -> str:
    return f"<{name}>{''.join(parts)}</{name}>"


def _word(text: str) -> str:
    return _tag("mi", escape(text))


def _sign(text: str) -> str:
    spacing = ' lspace="0.5em" rspace="0.5em"' if text.isalpha() else ""
    return f"<mo{spacing}>{escape(text)}</mo>"


def _fenced(inside: str, fence: str = "()") -> str:
    # Chromium leaves room for a stretched bracket even where it draws a small one.
    opening = "<mo>" if "<mfrac" in inside or "<munder" in inside else '<mo stretchy="false">'
    return _tag("mrow", f"{opening}{fence[0]}</mo>", inside, f"{opening}{fence[1]}</mo>")


def _set(node: Node, names: Names, weakest: int = 0) -> str:
    """One element, in brackets if it binds less tightly than `weakest`."""
    node = shown(node)
    # A fraction's bar groups it, except under a power.
    own = BINDING["^"] if node.operator == "/" else binding(node)
    return _fenced(_bare(node, names)) if own < weakest else _bare(node, names)


def _operand(node: Node, names: Names, weakest: int, operator: str) -> str:
    """In arithmetic a fold gets brackets, or it would seem to take in what follows it."""
    is_open = isinstance(shown(node).value, Fold) and BINDING[operator] >= BINDING["+"]
    return _fenced(_set(node, names)) if is_open else _set(node, names, weakest)


def _bare(node: Node, names: Names) -> str:
    operator, operands = node.operator, node.operands
    if isinstance(node.value, Fold | Matrix):
        return _folded(node, names)
    if not operands:
        return _leaf(node, written(node, names))
    if operator == "/":
        return _tag("mfrac", *(_set(each, names) for each in operands))
    if operator == "^":
        return _tag("msup", _operand(operands[0], names, BINDING["^"] + 1, "^"), _set(operands[1], names))
    if operator in BINDING:
        own, sign = BINDING[operator], _sign(_SIGNS.get(operator, operator))
        if len(operands) == 1:
            return _tag("mrow", sign.replace('lspace="0.5em"', 'lspace="0"'), _set(operands[0], names, own + 1))
        first = _operand(operands[0], names, own if operator in "+-*" else own + 1, operator)
        return _tag("mrow", sign.join([first, *(_operand(each, names, own + 1, operator) for each in operands[1:])]))
    arguments = _sign(",").join(_set(each, names) for each in operands)
    if operator == "sqrt":
        return _tag("msqrt", arguments)
    if operator in _FENCES:
        return _fenced(arguments, _FENCES[operator])
    if operator == "eigenvalue":
        of_matrix = [_fenced(_set(each, names)) for each in operands[1:]]
        return _tag("mrow", _tag("msub", _word("λ"), _set(operands[0], names)), *of_matrix)
    return _tag("mrow", _word(operator), _fenced(arguments))


def _leaf(node: Node, text: str) -> str:
    if node.operator == "text" or (node.operator == "name" and node.value.is_added):
        return _tag("mtext", escape(text))
    if text in _LAMBDAS:
        return _tag("msub", _word("λ"), _tag("mtext", _LAMBDAS[text]))
    if text.lstrip("-.")[:1].isdigit():
        return _tag("mn", text.replace("-", "−"))
    return _word("π" if text == "pi" else text)


def _folded(node: Node, outer: Names) -> str:
    names = variable_names(node, outer)
    variables = _sign(",").join(_word(names[each.level]) for each in node.value.variables)
    term, only_if = node.operands[0], node.operands[1] if isinstance(node.value, Fold) else TRUE
    term, only_if = term.operands if term.operator == "if" else (term, only_if)
    condition = "" if only_if is TRUE else _sign("if") + _set(only_if, names)
    if isinstance(node.value, Matrix):
        return _tag("msub", _fenced(_set(term, names) + condition, "[]"), _tag("mrow", variables))
    ends = [_set(end, outer) for end in node.operands[2:]]
    head = _sign(_FOLDS[node.operator]) if node.operator in _FOLDS else _word(node.operator)
    if node.value.over == "range":
        head = _tag("munderover", head, _tag("mrow", variables, _sign("="), ends[0], condition), ends[1])
    else:
        domain = _word(node.value.over) + "".join(map(_fenced, ends))
        head = _tag("munder", head, _tag("mrow", variables, _sign("∈"), domain, condition))
    return _tag("mrow", head, '<mspace width="0.2em"></mspace>', _set(term, names, BINDING["*"]))
