"""A tree as the formula that it was read as."""

from collections.abc import Mapping
from itertools import count

from graphdb.formulas.parser import BINDING
from graphdb.formulas.sense import TRUE
from graphdb.formulas.tree import Fold, Matrix, Node

_TIGHTEST = max(BINDING.values()) + 1


def shown(node: Node) -> Node:
    """The node as it was written. One with no operands and an unknown operator is just that text."""
    return shown(node.alias) if node.alias else node


def binding(node: Node) -> int:
    node = shown(node)
    if (node.operator.startswith("-") and not node.operands) or (node.operator == "number" and _number(node)[0] == "-"):
        return BINDING["negative"]
    return BINDING.get(node.operator, _TIGHTEST) if node.operands else _TIGHTEST


def is_enclosed(text: str, node: Node) -> bool:
    """Whether the formula's text could stand beside any operator without brackets."""
    return (
        binding(node) >= BINDING["^"]
        and "where" not in text.lower()
        and text.replace(" ", "") == written(node).replace(" ", "")
    )


def _number(node: Node) -> str:
    return str(node.value).lower() if isinstance(node.value, int) else repr(float(node.value.value))


def written(node: Node, names: Mapping[int, str] | None = None) -> str:
    """Plain text that parses to the same meaning. `names` are those of the variables in force, by level."""
    node, names = shown(node), names or {}
    operator, value = node.operator, node.value

    def part(operand: Node, weakest: int = 0) -> str:
        return f"({written(operand, names)})" if binding(operand) < weakest else written(operand, names)

    if isinstance(value, Fold | Matrix):
        return _with_variables(node, names)
    if operator == "number":
        return _number(node)
    if operator == "text":
        return f"'{value}'" if '"' in value else f'"{value}"'
    if operator == "variable":
        return names.get(value.level, value.name)
    if operator == "name":
        name = value.name if value.is_added else {"vertices": "n", "edges": "m"}.get(value.name, value.name)
        return name if name.isidentifier() else f"`{name}`"
    if not node.operands:
        return operator
    if operator not in BINDING:
        return f"{operator}({', '.join(map(part, node.operands))})"
    own, (first, *rest) = BINDING[operator], node.operands
    if operator in ("not", "negative"):
        return ("not " if operator == "not" else "-") + part(first, own + (operator == "negative"))
    gap = "" if operator in "*/^" else " "
    leads = own if operator in ("+", "-", "*", "/", "%") else own + 1
    return f"{gap}{operator}{gap}".join([part(first, leads), *(part(each, own + 1) for each in rest)])


def variable_names(node: Node, outer: Mapping[int, str]) -> dict[int, str]:
    """Those in force inside a fold. A definition's own may have the name of one that is in force where it is used."""
    names = dict(outer)
    for variable in node.value.variables:
        choices = (f"{variable.name}{number or ''}" for number in count())
        names[variable.level] = next(name for name in choices if name not in (*outer.values(), *names.values()))
    return names


def _with_variables(node: Node, outer: Mapping[int, str]) -> str:
    names = variable_names(node, outer)
    own = [names[variable.level] for variable in node.value.variables]
    term, only_if = node.operands[0], node.operands[1] if isinstance(node.value, Fold) else TRUE
    term, only_if = term.operands if term.operator == "if" else (term, only_if)
    text = f"{written(term, names)} for {', '.join(own)}"
    if isinstance(node.value, Fold):
        over, ends = node.value.over, node.operands[2:]
        listed = [written(end, outer) if binding(end) >= BINDING["+"] else f"({written(end, outer)})" for end in ends]
        text += " in " + ("..".join(listed) if over == "range" else f"{over}({listed[0]})" if ends else over)
    text += f" if {written(only_if, names)}" * (only_if.key != TRUE.key)
    return f"{node.operator}({text})"
