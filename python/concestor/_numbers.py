"""Numbers that Rust has no type for: huge integers, fractions, decimals and long doubles."""

import math
import sys
from fractions import Fraction
from typing import Any

_PAST_ANY_INTEGER = 2**100


def plain(number: Any, name: str, floats: bool, direction: int) -> int | float:
    """An ``int`` or ``float`` that can stand for ``number`` among floats, or among integers.

    A threshold moves up (``direction`` 1) or down (-1) to the next such number, which changes no
    comparison. A value to be stored (0) is rounded only as a float would be.
    """
    if not hasattr(number, "as_integer_ratio"):
        raise TypeError(f"{name} must be a number, not {type(number).__name__} {number!r:.60}")
    try:
        exact = Fraction(*number.as_integer_ratio())
    except (ValueError, OverflowError):
        return float(number)  # NaN or an infinity.
    if not floats:
        if direction == 0 and (exact.denominator != 1 or abs(exact) > _PAST_ANY_INTEGER):
            raise _cannot_hold(name, exact)
        whole = math.ceil(exact) if direction > 0 else math.floor(exact)
        return max(-_PAST_ANY_INTEGER, min(whole, _PAST_ANY_INTEGER))
    largest = Fraction(sys.float_info.max)
    nearest = float(max(-largest, min(exact, largest)))
    if direction == 0 and nearest != exact and (abs(exact) > largest or isinstance(number, int)):
        raise _cannot_hold(name, exact)
    falls_short = (exact - Fraction(nearest)) * direction > 0
    return math.nextafter(nearest, direction * math.inf) if falls_short else nearest


def _cannot_hold(name: str, exact: Fraction) -> ValueError:
    shown = f"{float(exact)!r}" if abs(exact) < 2**1000 else "so large a number"
    return ValueError(f"{name}: the dtype cannot hold {shown}")
