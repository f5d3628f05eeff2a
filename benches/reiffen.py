#!/usr/bin/env python3
"""Times the b-functions of the curves x^p + y^(p + 1) + x*y^p in dmod and Singular, and prints the plot as SVG."""

import argparse
import math
import tempfile
from collections.abc import Callable
from pathlib import Path

from run import ROOT, time_once

DEGREES = range(4, 13)
DECADES = range(-3, 3)


def curve(p: int) -> str:
    return f"x^{p} + y^{p + 1} + x*y^{p}"


def measure(command: Callable[[int], list[str]], limit: float) -> dict[int, float]:
    """Stops at the first curve that takes too long."""
    seconds = {}
    for p in DEGREES:
        timing = time_once(command(p), limit)
        if timing is None:
            break
        seconds[p] = timing.seconds
    return seconds


def plot(series: dict[str, dict[int, float]]) -> str:
    def across(p: int) -> float:
        return 80 + 55 * (p - DEGREES[0])

    def up(seconds: float) -> float:
        return 300 - 52 * (math.log10(seconds) - DECADES[0])

    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 350" font-family="sans-serif" font-size="13">',
        '<rect width="600" height="350" fill="white"/>',
        '<text x="300" y="22" text-anchor="middle">Time for the b-function of x^p + y^(p+1) + x*y^p</text>',
        '<text x="300" y="340" text-anchor="middle">p</text>',
    ]
    for seconds in (10.0**decade for decade in DECADES):
        parts.append(f'<path d="M70 {up(seconds):.0f}H530" stroke="#ddd"/>')
        parts.append(f'<text x="62" y="{up(seconds) + 4:.0f}" text-anchor="end">{seconds:g} s</text>')
    parts += [f'<text x="{across(p)}" y="320" text-anchor="middle">{p}</text>' for p in DEGREES]
    for (name, times), colour in zip(series.items(), ["#1f5fa8", "#b5541c"]):
        points = [(across(p), round(up(seconds))) for p, seconds in times.items()]
        line = " ".join(f"{x},{y}" for x, y in points)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += [f'<circle cx="{x}" cy="{y}" r="3" fill="{colour}"/>' for x, y in points]
        parts += [f'<text x="{x + 9}" y="{y + 4}" fill="{colour}">{name}</text>' for x, y in points[-1:]]
    return "\n".join([*parts, "</svg>"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dmod", default=str(ROOT.parent / "target/release/dmod"))
    parser.add_argument("--limit", type=float, default=60, help="seconds for one run")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:

        def singular(p: int) -> list[str]:
            script = Path(folder) / "curve.sing"
            script.write_text(f'LIB "bfun.lib"; ring r = 0, (x, y), dp; list b = bfctAnn({curve(p)}); quit;')
            return ["Singular", "-q", "--no-rc", str(script)]

        own = measure(lambda p: [options.dmod, "-e", f"ring R = QQ[x, y]; bfunction({curve(p)})"], options.limit)
        print(plot({"dmod": own, "Singular": measure(singular, options.limit)}))


if __name__ == "__main__":
    main()
