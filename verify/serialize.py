"""Evidence as JSON. Exact numbers become strings such as "7/18", so that nothing is rounded on the way."""

import dataclasses
import json
import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

LARGEST_SAFE_INTEGER = 2**53


def _digits(number: int) -> str:
    # Python refuses `str` of an integer of more than 4,300 digits; Decimal has no such limit.
    return str(Decimal(int(number)))


def plain(value: Any) -> Any:
    """`value` in the types that JSON has."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, int):
        return value if abs(value) <= LARGEST_SAFE_INTEGER else _digits(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(float(value))
    if isinstance(value, Fraction):
        return _digits(value.numerator) + ("" if value.denominator == 1 else f"/{_digits(value.denominator)}")
    if isinstance(value, Mapping):
        return {str(plain(key)): plain(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=str)
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if dataclasses.is_dataclass(value) and type(value).__str__ is object.__str__:
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if type(value).__module__.startswith("numpy") and type(converted := value.tolist()) is not type(value):
        return plain(converted)
    return str(value)


def to_json(document: Any) -> str:
    return json.dumps(plain(document), indent=1, allow_nan=False)
