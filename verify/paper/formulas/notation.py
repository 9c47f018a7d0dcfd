"""What a parse means: which brackets are arguments, which scripts are indices, how far an operator reaches.

Where readers could disagree, as about `1/2x`, the formula is refused.
"""

from collections.abc import Callable, Sequence

from verify.paper.formulas import vocabulary as v
from verify.paper.formulas.parser import Node, Unreadable

IsFunction = Callable[[Node, Node], bool]
"""Given a name and the brackets after it."""

BIG = frozenset({"sum", "prod", "max", "min", "sup", "inf", "int"})
_PREFIXES = frozenset({"log", "exp", "Ex", "uparrow"})
_ALWAYS_FUNCTIONS = frozenset({"Pr", "max", "min", "sup", "inf"}) | _PREFIXES
_DIFFERENTIALS = (Node("name", "d"), Node("name", "partial"))
NOTHING = Node("nothing")


def by_appearance(name: Node, brackets: Node) -> bool:
    """For digests, which are made before the symbols have meanings: b(1 + a) is the only kind of product."""
    small = name.text.split("_")[0].split(" ")[-1].islower() and name.text != "cap"
    return not (small and brackets.kind == "group" and brackets.parts[0].kind == "sum")


def interpret(tree: Node, is_function: IsFunction = by_appearance) -> Node:
    return _Interpreter(is_function).read(tree)


def is_plain(node: Node) -> bool:
    return node.kind == "name" and not node.parts


def items_of(node: Node) -> tuple[Node, ...]:
    return node.parts if node.kind == "items" else (node,)


def dummies(binder: Node) -> list[str]:
    """The variables that a subscript such as `i = 1` or `0 <= k <= n`, or the head of a set, binds."""
    first = items_of(binder.parts[0] if binder.kind == "such_that" else binder)[0]
    if first.kind == "chain":
        first = first.parts[2] if len(first.parts) == 5 else first.parts[0]
    names = first.parts if first.kind in ("tuple", "name") and first.parts else (first,)
    return [name.text for name in names] if all(map(is_plain, names)) else []


def _tag(node: Node) -> str:
    letters = node.parts if node.kind == "term" else (node,)
    return "".join(letter.text for letter in letters) if all(map(is_plain, letters)) else ""


def _product(factors: Sequence[Node]) -> Node:
    return factors[0] if len(factors) == 1 else Node("product", "", tuple(factors), factors[0].at)


def _factors(node: Node) -> tuple[Node, ...]:
    return node.parts if node.kind == "product" else (node,)


def _differential(node: Node) -> Node | None:
    """The t of dt."""
    factors = _factors(node)
    return factors[1] if len(factors) == 2 and factors[0] in _DIFFERENTIALS and is_plain(factors[1]) else None


class _Interpreter:
    def __init__(self, is_function: IsFunction) -> None:
        self.is_function = is_function
        self.operators = 0

    def read(self, node: Node) -> Node:
        if node.kind in ("term", "factor", "name"):
            return self.term(list(node.parts if node.kind == "term" else [node])[::-1])
        if node.kind == "brackets":
            return self.brackets(node)
        parts = tuple(self.read(part) for part in node.parts if part.kind not in ("FRAC", "BINOM", "ROOT"))
        if node.kind == "signed":
            signs = "".join(part.text for part in parts if part.kind == "SIGN")
            terms = tuple(part for part in parts if part.kind != "SIGN")
            return Node("sum", signs.rjust(len(terms), "+"), terms, node.at)
        if node.kind == "fraction":
            variable, top = _differential(parts[1]), _factors(parts[0])
            if variable and top[0] in _DIFFERENTIALS:
                return Node("derivative", "", (variable, _product(top[1:]) if top[1:] else NOTHING), node.at)
        if node.kind in ("items", "such_that", "equivalence"):
            parts = tuple(part for part in parts if part.kind not in ("COMMA", "COLON", "IFF"))
        return Node(node.kind, node.text, parts, node.at)

    def brackets(self, node: Node) -> Node:
        shape, inside = node.parts[0].text + node.parts[2].text, self.read(node.parts[1])
        if inside.kind == "items" and shape in ("()", "[]", "(]", "[)", "{}"):
            return Node("tuple", shape, inside.parts, node.at)
        if shape not in ("()", "[]", "{}", "||"):
            raise Unreadable("its brackets do not match")
        return Node("absolute" if shape == "||" else "group", shape, (inside,), node.at)

    def term(self, rest: list[Node]) -> Node:
        """Factors side by side. `rest` holds them last first, and is used up."""
        factors = [self.factor(rest)]
        while rest:
            operator = rest.pop().kind if rest[-1].kind in ("TIMES", "SLASH") else ""
            following = self.factor(rest)
            if operator == "SLASH":
                if rest:
                    raise Unreadable("a product after a slash has two readings")
                return Node("fraction", "", (_product(factors), following), factors[0].at)
            numeric = following.kind == "fraction" and all(part.kind == "number" for part in following.parts)
            if not operator and factors[-1].kind == "number" and (numeric or following.kind == "number"):
                raise Unreadable("two numbers side by side have two readings")
            factors.append(following)
        return _product(factors)

    def factor(self, rest: list[Node]) -> Node:
        base, scripts = self.scripts(rest.pop())
        if base.kind != "name":
            value = self.read(base)
            if value.kind == "derivative" and value.parts[1] is NOTHING and self.operand_follows(rest):
                return Node("derivative", "", (value.parts[0], self.reach(rest)), value.at)
            return self.finish(value, scripts)
        if base.text in BIG and (scripts or base.text in ("sum", "prod", "int")):
            return self.big(base, scripts, rest)
        name = self.name(base, scripts)
        if rest and self.scripts(rest[-1])[0].kind == "brackets":
            brackets, outer = self.scripts(rest[-1])
            arguments = self.read(brackets)
            known = name.text in _ALWAYS_FUNCTIONS or arguments.kind == "tuple"
            indicator = name.text == "bf 1" and arguments.text in ("{}", "()", "[]")
            if arguments.kind != "absolute" and (known or indicator or self.is_function(name, arguments)):
                rest.pop()
                head = self.finish(name, scripts)
                if name.text in ("log", "Ex") and "^" in outer:
                    raise Unreadable("a power after an operator's argument has two readings")
                given = [_differential(part) or part for part in arguments.parts]
                measure = "d" if _differential(arguments.parts[0]) else ""
                return self.finish(Node("call", measure, (head, *given), base.at), outer)
        if name.text in _PREFIXES | {"sup", "inf"} and self.operand_follows(rest):
            self.count_operator()
            call = Node("call", "", (self.finish(name, scripts), self.factor(rest)), base.at)
            if self.operand_follows(rest):
                raise Unreadable(f"a product after {name.text} has two readings")
            return call
        return self.finish(name, scripts)

    def operand_follows(self, rest: list[Node]) -> bool:
        return bool(rest) and rest[-1].kind not in ("TIMES", "SLASH")

    def count_operator(self) -> None:
        self.operators += 1
        if self.operators > 40:
            raise Unreadable("it has more than 40 sums, integrals and the like")

    def reach(self, rest: list[Node]) -> Node:
        """An operator applies to the rest of its term."""
        if not self.operand_follows(rest):
            raise Unreadable("an operator has nothing to apply to")
        self.count_operator()
        return self.term(rest)

    def scripts(self, node: Node) -> tuple[Node, dict[str, Node]]:
        if node.kind != "factor":
            return node, {}
        found: dict[str, Node] = {}
        parts = iter(node.parts[1:])
        for part in parts:
            if part.text in found:
                raise Unreadable("it has a double script")
            found[part.text] = next(parts) if part.kind == "SCRIPT" else NOTHING
        return node.parts[0], found

    def name(self, base: Node, scripts: dict[str, Node]) -> Node:
        """A name with its tags and indices, which are taken out of `scripts`."""
        text, indices = base.text, []
        for item in items_of(scripts.pop("_")) if "_" in scripts else ():
            if _tag(item) in v.TAGS:
                text += "_" + _tag(item)
            elif item.kind != "COMMA":
                indices.append(self.read(item))
        upper = scripts.get("^", NOTHING)
        if _tag(upper) in v.UPPER_TAGS:
            text += "^" + _tag(scripts.pop("^"))
        elif upper.kind == "brackets" and base.text in v.UPPER_INDEXED:
            text += "^()"
            indices.append(self.read(scripts.pop("^").parts[1]))
        if scripts.pop("'", None):
            text += "'"
        return Node("name", text, tuple(indices), base.at)

    def finish(self, value: Node, scripts: dict[str, Node]) -> Node:
        lower = scripts.get("_")
        if "'" in scripts or (lower and _tag(lower) != "+"):
            raise Unreadable("it has a subscript or a prime on something that is not a name")
        if "!" in scripts:
            if len(scripts) > 1:
                raise Unreadable("a factorial with a script has two readings")
            return Node("factorial", "", (value,), value.at)
        exponent = self.read(scripts["^"]) if "^" in scripts else None
        if lower:
            return Node("truncated", "", (value, exponent or Node("number", "1")), value.at)
        return Node("power", "", (value, exponent), value.at) if exponent else value

    def big(self, base: Node, scripts: dict[str, Node], rest: list[Node]) -> Node:
        lower, upper = (self.read(scripts[mark]) if mark in scripts else NOTHING for mark in "_^")
        body = self.reach(rest)
        factors = _factors(body)
        if base.text == "int":
            if len(factors) > 1 and (variable := _differential(_product(factors[-2:]))):
                body = _product(factors[:-2] or [Node("number", "1")])
            elif factors[-1].kind == "call" and factors[-1].text == "d":
                variable = factors[-1].parts[1]
            else:
                raise Unreadable("an integral does not end with its differential")
            return Node("integral", "", (variable, lower, upper, body), base.at)
        bound = set(dummies(lower))
        outside = not any(node.kind == "name" and node.text in bound for node in factors[-1].walk())
        if base.text == "prod" and len(factors) > 1 and outside:
            raise Unreadable("a factor after a product may be inside it or outside")
        return Node("big", base.text, (lower, upper, body), base.at)
