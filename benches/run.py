#!/usr/bin/env python3
"""Times dmod on benches/cases, beside the peers that are installed, and prints a Markdown table.

A case is FAMILY/NAME.dmod, which asserts its answer. NAME.sing, NAME.m2 and NAME.py do the same work in Singular,
Macaulay2 and mpmath. A peer's time is the one it prints after the word SECONDS, or else that of its process.
"""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PEERS = {
    "Singular": (".sing", ["Singular", "-q", "--no-rc"]),
    "Macaulay2": (".m2", ["M2", "--script"]),
    "mpmath": (".py", [sys.executable]),
}


@dataclass(order=True)
class Timing:
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.mebibytes:.0f} MiB"


def time_once(command: list[str], limit: float) -> Timing | None:
    """None if the command fails, or is still running after `limit` seconds."""
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        alarm = threading.Timer(limit, process.kill)
        alarm.start()
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - started
        alarm.cancel()
        process.returncode = status
        log.seek(0)
        text = log.read()
    # Singular reports an error with a question mark, and ends with status 0.
    if status != 0 or re.search(r"^\s*\? ", text, re.MULTILINE):
        return None
    own = re.search(r"^SECONDS\s+(\S+)", text, re.MULTILINE)
    return Timing(float(own[1]) if own else elapsed, usage.ru_maxrss / 1024)


def time_dmod(command: list[str], limit: float) -> Timing | None:
    """The median of three runs, or one run if that takes long."""
    first = time_once(command, limit)
    if first is None or first.seconds > 2:
        return first
    second, third = time_once(command, limit), time_once(command, limit)
    return sorted([first, second, third])[1] if second and third else None


def time_peers(case: Path, choice: str, limit: float) -> dict[str, Timing | None]:
    fastest = re.search(r"^# Fastest peer: (\w+)", case.read_text(encoding="utf-8"), re.MULTILINE)
    timings = {}
    for name, (suffix, command) in PEERS.items():
        wanted = choice == "all" or (choice == "fastest" and (not fastest or fastest[1] == name))
        if wanted and case.with_suffix(suffix).exists() and shutil.which(command[0]):
            timings[name] = time_once([*command, str(case.with_suffix(suffix))], limit)
    return timings


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help="families, or FAMILY/NAME; the default is all but frontier")
    parser.add_argument("--dmod", default=str(ROOT.parent / "target/release/dmod"))
    parser.add_argument("--options", default="", help='for dmod, as in --options="--threads 1"')
    parser.add_argument("--peers", choices=["fastest", "all", "none"], default="fastest")
    parser.add_argument("--limit", type=float, default=600, help="seconds for one run")
    options = parser.parse_args()
    if not shutil.which(options.dmod):
        parser.error(f"there is no program {options.dmod}; run cargo build --release")
    everything = sorted((ROOT / "cases").glob("*/*.dmod"))
    cases = [case for case in everything if case.parent.name != "frontier" and not options.names]
    for name in options.names:
        named = [case for case in everything if name in (case.parent.name, f"{case.parent.name}/{case.stem}")]
        if not named:
            parser.error(f"there is no family or case {name}")
        cases += named

    print("| case | dmod | peer | times faster |\n| --- | --- | --- | --- |")
    ratios: dict[str, list[float]] = defaultdict(list)
    failures = 0
    for case in cases:
        own = time_dmod([options.dmod, *options.options.split(), str(case)], options.limit)
        peers = time_peers(case, options.peers, options.limit)
        best = min((timing.seconds for timing in peers.values() if timing), default=0)
        ratio = ""
        if own and best:
            ratios[case.parent.name].append(best / own.seconds)
            ratio = f"{best / own.seconds:.1f}"
        failures += own is None
        others = "; ".join(f"{name} {timing or 'no answer'}" for name, timing in peers.items())
        print(f"| {case.parent.name}/{case.stem} | {own or 'no answer'} | {others} | {ratio} |", flush=True)
    print()
    for family, values in ratios.items():
        print(f"{family}: {statistics.geometric_mean(values):.1f} times faster in the geometric mean")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
