"""Airy's function at 2 from its equation, to 200 digits with mpmath's odefun."""

import time

from mpmath import mp, mpf

mp.dps = 205


def slope(x: mpf, y: list[mpf]) -> list[mpf]:
    return [y[1], x * y[0]]


started = time.perf_counter()
value = mp.odefun(slope, 0, [mp.airyai(0), mp.airyai(0, 1)])(2)[0]
print("SECONDS", time.perf_counter() - started)
assert abs(value - mp.airyai(2)) < mpf(10) ** -200
