"""The arctangent at 1 from its equation, to 200 digits with mpmath's odefun."""

import time

from mpmath import mp, mpf

mp.dps = 205


def slope(x: mpf, y: list[mpf]) -> list[mpf]:
    return [y[1], -2 * x * y[1] / (1 + x * x)]


started = time.perf_counter()
value = mp.odefun(slope, 0, [mpf(0), mpf(1)])(1)[0]
print("SECONDS", time.perf_counter() - started)
assert abs(value - mp.atan(1)) < mpf(10) ** -200
