"""What the ribbon's buttons do."""

from collections.abc import Callable

from citrus_excel.examples import EXAMPLES


def _pending() -> None:
    raise NotImplementedError


ACTIONS: dict[str, Callable[..., None]] = dict.fromkeys(
    ("new", "check", "solve", *(f"example-{key}" for key in EXAMPLES)), _pending
)


def run(action: str, hwnd: int | None, book_name: str | None) -> int:
    ACTIONS[action]()
    return 0
