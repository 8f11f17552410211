"""Times the executable from its start to a visible window, beside an empty Tk window. Needs X11 and xdotool.

Usage: xvfb-run -a python benchmarks/start_up.py [PROGRAM] [--repeats N]
"""

import argparse
import statistics
import subprocess
import sys
import time
from pathlib import Path

TITLE = "Citrus"
BARE_TK = f"import tkinter; root = tkinter.Tk(); root.title('{TITLE}'); root.mainloop()"


def is_showing() -> bool:
    search = ["xdotool", "search", "--onlyvisible", "--name", f"^{TITLE}$"]
    return subprocess.run(search, capture_output=True).returncode == 0


def seconds_to_window(command: list[str]) -> float:
    if is_showing():
        sys.exit(f"Close the window called {TITLE} first.")
    started = time.perf_counter()
    with subprocess.Popen(command) as process:
        while not is_showing():
            if process.poll() is not None:
                sys.exit(f"{command[0]} ended without a window.")
            time.sleep(0.005)
        seconds = time.perf_counter() - started
        process.terminate()
    time.sleep(0.2)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", default=Path(__file__).parents[1] / "dist" / "citrus-excel" / "Citrus")
    parser.add_argument("--repeats", type=int, default=9)
    arguments = parser.parse_args()
    commands = {"an empty Tk window": [sys.executable, "-c", BARE_TK], "the executable": [str(arguments.program)]}
    # An X server starts afresh when its last client leaves, which would be timed too.
    with subprocess.Popen(["xdotool", "sleep", "3600"]) as client:
        try:
            rounds = [[seconds_to_window(command) for command in commands.values()] for _ in range(arguments.repeats)]
        finally:
            client.terminate()
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    for name, seconds in zip(commands, medians, strict=True):
        print(f"{name}: {seconds:.2f} s, {seconds / medians[0]:.1f} times the empty window")


if __name__ == "__main__":
    main()
