"""Design a citrus supply chain from a workbook: `load` it, `solve` it, `save` the results."""

from typing import TYPE_CHECKING, Any

from citrus_excel.chain.text.problems import InputError
from citrus_excel.chain.version import VERSION

if TYPE_CHECKING:
    from citrus_excel.app.api import load, save, solve, to_pulp

__version__ = VERSION
__all__ = ["InputError", "load", "save", "solve", "to_pulp"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the window and --help do not wait for the solver.
    if name in __all__:
        from citrus_excel.app import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
