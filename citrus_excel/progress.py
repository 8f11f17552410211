"""How long work reports on itself and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event


def _say_nothing(message: str) -> None:
    pass


@dataclass(frozen=True)
class Progress:
    """`say` may be called from any thread. Setting `stop` ends the search and keeps the best plan so far."""

    say: Callable[[str], None] = _say_nothing
    stop: Event = field(default_factory=Event)

    def about(self, subject: str) -> "Progress":
        return Progress(lambda message: self.say(f"{subject}: {message}"), self.stop)

    def silent(self) -> "Progress":
        return Progress(stop=self.stop)
