"""Times `citrus-excel solve` from file to results, beside the time that Python needs to import its libraries.

Usage: python benchmarks/end_to_end.py BOOK... [--repeats N]
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

IMPORTS = "import highspy, openpyxl, pandas, PIL.Image, pulp, xlsxwriter"


def median_seconds(arguments: list[str], repeats: int) -> float:
    def once() -> float:
        started = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        return time.perf_counter() - started

    return statistics.median(once() for _ in range(repeats))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("books", nargs="+", type=Path)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    imports = median_seconds(["-c", IMPORTS], arguments.repeats)
    print(f"importing the libraries: {imports:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        for book in arguments.books:
            command = ["-m", "citrus_excel", "solve", str(book), "--solver", "highs", "--out", f"{folder}/out.xlsx"]
            seconds = median_seconds(command, arguments.repeats)
            print(f"{book.stem}: {seconds:.2f} s, {seconds / imports:.1f} times the imports")


if __name__ == "__main__":
    main()
