"""Opens the manual, which is beside the executable, in the installed package, or built in a checkout."""

import sys
from pathlib import Path

from citrus_excel.app import desktop
from citrus_excel.chain.text.problems import OutputError


def first_page() -> Path:
    package = Path(__file__).resolve().parents[1]
    if getattr(sys, "frozen", False):
        folder = Path(sys.executable).parent
    else:
        folder = package if (package / "manual").is_dir() else package.parent / "dist"
    return folder / "manual" / "index.html"


def open_manual() -> None:
    page = first_page()
    if not page.exists():
        remedy = (
            "Install Citrus again."
            if getattr(sys, "frozen", False)
            else "In a checkout of the source, python build/manual.py builds it."
        )
        raise OutputError(f'The manual is not at "{page}". {remedy}')
    desktop.open_file(page)
