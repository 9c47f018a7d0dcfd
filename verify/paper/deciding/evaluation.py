"""The value of a formula at a point. The tree is walked; nothing from the file is ever run as code."""

import operator
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

from flint import arb, fmpq

from verify.paper.deciding import calculus, numbers, relations
from verify.paper.deciding.chance import product_law, truth
from verify.paper.deciding.numbers import ONE, ZERO, IllFormed, Undefined, count, finite
from verify.paper.deciding.ranges import bindings, expand_dots
from verify.paper.deciding.values import Function, Interval, Point
from verify.paper.formulas.notation import NOTHING
from verify.paper.formulas.parser import Node, Unreadable


class OutOfTime(Unreadable):
    pass


class UnknownSymbol(Unreadable):
    def __init__(self, name: str) -> None:
        super().__init__(f"the ledger gives no meaning here to its symbol {name.rstrip('_')}")
        self.name = name


class NoCase(Undefined):
    pass


def key_of(name: Node) -> str:
    return name.text + "_" * bool(name.parts)


def function_of(name: Node, point: Point) -> Function | None:
    found = point.get(key_of(name)) or point.get(key_of(name).replace("'", ""))
    return found if isinstance(found, Function) else None


@dataclass(frozen=True)
class Part:
    """A `Quantity`."""

    evaluator: "Evaluator"
    node: Node
    point: Point

    def __call__(self, changes: Point) -> Any:
        return self.evaluator.value(self.node, {**self.point, **changes})

    def of(self, node: Node) -> "Part":
        return Part(self.evaluator, node, self.point)

    def inequality(self) -> tuple["Part", str, "Part"]:
        parts = self.node.parts
        if self.node.kind != "chain" or len(parts) != 3 or parts[1].text not in ("<", "<=", ">", ">="):
            raise Unreadable("an event in it is not one inequality")
        low, high = (parts[0], parts[2]) if parts[1].text[0] == "<" else (parts[2], parts[0])
        return self.of(low), parts[1].text.replace(">", "<"), self.of(high)


class Evaluator:
    def __init__(self, deadline: float) -> None:
        self.deadline = deadline
        self.steps = 0
        self.exact = True
        """No value so far, not even one inside a condition, has been a ball."""

    def value(self, node: Node, point: Point) -> Any:
        self.steps += 1
        if self.steps % 64 == 0 and time.thread_time() > self.deadline:
            raise OutOfTime("it takes too long to evaluate")
        method = getattr(self, "_" + node.kind, None)
        if method is None:
            raise Unreadable("it has a construction that is not decided")
        found = method(node, point)
        if isinstance(found, Function) and found.default and all(name in point for name in found.default):
            found = self.apply(found, [point[name] for name in found.default])
        self.exact &= not isinstance(found, arb)
        return found

    def values(self, node: Node, point: Point) -> list[Any]:
        return [self.value(part, point) for part in node.parts]

    def _number(self, node: Node, point: Point) -> Any:
        return numbers.real(Fraction(node.text))

    def _name(self, node: Node, point: Point) -> Any:
        key = key_of(node)
        if key not in point:
            if "'" in key and (function := function_of(node, point)):
                return Function(lambda at: calculus.derivative(function.call, at))
            raise UnknownSymbol(key)
        found = point[key]
        if not node.parts:
            return found
        # A rule in a subscript, as in R_F, stands for itself and not for its value.
        indices = [(self._name if part.kind == "name" else self.value)(part, point) for part in node.parts]
        if isinstance(found, Function):
            return found.indexed(indices)
        if callable(found):
            return self.apply(Function(found), indices)
        whole = tuple(map(numbers.integer, indices))
        if (index := whole[0] if len(whole) == 1 else whole) not in found:
            raise IllFormed(f"there is no {node.text} with the index {index}")
        return found[index]

    def apply(self, function: Function, arguments: Sequence[Any]) -> Any:
        try:
            return function.call(*function.indices, *arguments)
        except (TypeError, AttributeError):
            raise Unreadable("a function in it has arguments of another number or kind") from None

    def _call(self, node: Node, point: Point) -> Any:
        head, *given = node.parts
        inverse = head.kind == "power" and self.value(head.parts[1], point) == -1
        name = head.parts[0] if head.kind == "power" else head
        function = self._name(name, point) if name.kind == "name" else None
        if not isinstance(function, Function):
            raise Unreadable("it applies something that is not a function")
        if function.lazy:
            found = self.apply(function, [Part(self, part, point) for part in given])
        else:
            found = self.apply((inverse and function.inverse) or function, self.sequence(given, point))
        if head.kind != "power" or (inverse and function.inverse):
            return found
        if inverse:
            raise Unreadable("the power -1 of a function has two readings")
        return numbers.power(found, self.value(head.parts[1], point))

    def sequence(self, nodes: Sequence[Node], point: Point) -> list[Any]:
        return expand_dots(nodes, lambda node, changes: self.value(node, {**point, **changes}))

    def _group(self, node: Node, point: Point) -> Any:
        (inside,) = node.parts
        if node.text == "{}" and inside.kind == "chain" and "outcomes" in point:
            event, outcomes = Part(self, inside, point), point["outcomes"].outcomes
            return frozenset(fmpq(k) for k, (changes, _) in enumerate(outcomes) if event(changes))
        return self.value(inside, point)

    def _tuple(self, node: Node, point: Point) -> Any:
        items = self.sequence(node.parts, point)
        if node.text == "{}":
            return relations.as_set(items)
        return tuple(x for item in items for x in (item if type(item) is tuple else (item,)))

    def _items(self, node: Node, point: Point) -> bool:
        if len(node.parts) > 2 and node.parts[-2].text in ("for every", "for all", "for each"):
            everywhere = bindings(Part(self, node.parts[-1], point), NOTHING, "all")
            return all(truth(self.value(part, inner)) for inner in everywhere for part in node.parts[:-2])
        return all(truth(self.value(part, point)) for part in node.parts)

    def _sum(self, node: Node, point: Point) -> Any:
        total = ZERO
        for sign, term in zip(node.text, self.values(node, point), strict=True):
            total = _broadcast(_plus if sign == "+" else _minus, total, term)
        return total

    def _product(self, node: Node, point: Point) -> Any:
        first, *others = self.values(node, point)
        if isinstance(first, Function) and not first.lazy and len(others) == 1:
            return self.apply(first, others)
        return reduce(lambda left, right: _broadcast(_times, left, right), others, first)

    def _fraction(self, node: Node, point: Point) -> Any:
        return _broadcast(numbers.divide, *self.values(node, point))

    def _power(self, node: Node, point: Point) -> Any:
        return numbers.power(*self.values(node, point))

    def _root(self, node: Node, point: Point) -> Any:
        base, degree = self.values(node, point)
        return numbers.power(base, numbers.divide(ONE, degree))

    def _truncated(self, node: Node, point: Point) -> Any:
        base, exponent = self.values(node, point)
        return numbers.power(base, exponent) if numbers.compare(base, ZERO) > 0 else ZERO

    def _binomial(self, node: Node, point: Point) -> Any:
        return numbers.binomial(*self.values(node, point))

    def _factorial(self, node: Node, point: Point) -> Any:
        return numbers.factorial(*self.values(node, point))

    def _absolute(self, node: Node, point: Point) -> Any:
        (inside,) = self.values(node, point)
        return fmpq(len(inside)) if isinstance(inside, frozenset) else abs(finite(inside))

    def _join(self, node: Node, point: Point) -> Any:
        if {part.text for part in node.parts[1::2]} == {"tensor"}:
            return product_law(self.sequence(node.parts[::2], point))
        operations = {"union": operator.or_, "intersection": operator.and_}
        if len({part.text for part in node.parts[1::2]}) > 1 or node.parts[1].text not in operations:
            raise Unreadable("it has an operation on sets or laws that is not decided")
        return reduce(operations[node.parts[1].text], (self.set(part, point) for part in node.parts[::2]))

    def _chain(self, node: Node, point: Point) -> bool:
        return all(link.holds for link in relations.links(Part(self, node, point)))

    def _equivalence(self, node: Node, point: Point) -> bool:
        left, right = map(truth, self.values(node, point))
        return left == right

    def branches(self, node: Node, point: Point) -> list[Node]:
        """The branches of a `cases` whose conditions hold."""
        found = [b for b in node.parts if len(b.parts) == 2 and truth(self.value(b.parts[1], point))]
        found = found or [branch for branch in node.parts if len(branch.parts) == 1]
        if not found:
            raise NoCase("none of its cases applies")
        return [branch.parts[0] for branch in found]

    def _cases(self, node: Node, point: Point) -> Any:
        first, *others = (self.value(branch, point) for branch in self.branches(node, point))
        if not all(relations.equal(first, other) for other in others):
            raise IllFormed("two of its cases apply and disagree")
        return first

    def set(self, node: Node, point: Point) -> frozenset[Any]:
        found = self.value(node, point)
        if isinstance(found, frozenset):
            return found
        if node.kind == "group" and node.text == "[]":
            return frozenset(fmpq(k + 1) for k in range(count(found)))
        if node.kind == "group" and node.text == "{}":
            return relations.as_set([found])
        raise Unreadable("something that is not a finite set stands where one is needed")

    def region(self, node: Node, point: Point) -> Any:
        """What stands after the sign for membership."""
        base = node.parts[0] if node.kind == "power" else node
        if base.kind == "tuple" and base.text != "{}" and len(base.parts) == 2:
            low, high = self.values(base, point)
            return Interval(
                low, high, base.text, None if base is node else count(self.value(node.parts[1], point))
            )
        found = self.value(node, point)
        return (
            Interval(found[0], found[1], "()")
            if type(found) is tuple and len(found) == 2
            else self.set(node, point)
        )

    def _such_that(self, node: Node, point: Point) -> Any:
        return relations.as_set(
            [inner["member"] for inner in bindings(Part(self, node, point), NOTHING, "set")]
        )

    def _big(self, node: Node, point: Point) -> Any:
        lower, upper, body = node.parts
        terms = [self.value(body, inner) for inner in bindings(Part(self, lower, point), upper, node.text)]
        if node.text in ("sum", "prod"):
            return reduce(_plus, terms, ZERO) if node.text == "sum" else reduce(_times, terms, ONE)
        return numbers.extreme(terms, 1 if node.text in ("max", "sup") else -1)

    def _integral(self, node: Node, point: Point) -> Any:
        variable, lower, upper, body = node.parts

        def integrand(at: Any) -> Any:
            return self.value(body, {**point, variable.text: at})

        if lower is NOTHING and upper is NOTHING and "atoms" in point:
            return reduce(_plus, map(integrand, point["atoms"]), ZERO)
        low, high = self.value(lower, point), self.value(upper, point)
        return calculus.integral(integrand, low, high, point.get("breaks", ()))

    def _derivative(self, node: Node, point: Point) -> Any:
        variable, body = node.parts
        at = finite(self.value(variable, point))
        return calculus.derivative(lambda moved: self.value(body, {**point, variable.text: moved}), at)


def _plus(left: Any, right: Any) -> Any:
    return numbers.bounded(finite(left) + finite(right))


def _minus(left: Any, right: Any) -> Any:
    return numbers.bounded(finite(left) - finite(right))


def _times(left: Any, right: Any) -> Any:
    return numbers.bounded(finite(left) * finite(right))


def _broadcast(operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    size = next((len(side) for side in (left, right) if type(side) is tuple), None)
    if size is None:
        return operation(left, right)
    sides = [side if type(side) is tuple else (side,) * size for side in (left, right)]
    if len(sides[1]) != size:
        raise IllFormed("it combines vectors of different lengths")
    return tuple(map(operation, *sides))
