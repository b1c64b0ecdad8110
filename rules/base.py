"""What every rule book must say. The simulation and `verify` both take their decisions from it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from enum import Enum, auto
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import ClassVar, Literal

from ..schemas.base import fold_key
from ..schemas.errors import InputError, unknown
from ..schemas.netlist import EntrySite
from .aspects import Lights

Procedure = Literal["contactor", "signal"]
"""How a driver gets leave to go: by setting the signal with his own wheel, or by being shown one."""


class Decision(Enum):
    """What a driver may do at a signal."""

    WAIT = auto()
    FOLLOW = auto()
    """Wait, unless he may go as a duplicate on the green of the tram ahead."""
    SET = auto()
    """Run under the setting contactor, and see what he gets."""
    GO = auto()
    GO_WITHOUT_CONTACT = auto()
    """Go, keeping the wheel off the setting contactor."""


_BOOKS: dict[str, RuleBook] = {}


class RuleBook(ABC):
    """One kind of working. Defining a subclass with a `name` offers it to netlists as `working`.

    A book keeps no state, and knows nothing of time or place.
    """

    name: ClassVar[str]
    procedure: ClassVar[Procedure]
    keeps_green_through_outage: ClassVar[bool] = False
    """Whether a green is still his when the power comes back."""
    never_green_beside_red: ClassVar[bool] = False
    """Whether the apparatus is meant to rule that out. If so, `verify` does not rely on him to."""
    drivable: ClassVar[bool] = True
    """Whether a person can drive under it from the cab."""

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            _BOOKS[fold_key(cls.name)] = cls()

    @abstractmethod
    def at_signal(self, lights: Lights, *, mine: bool) -> Decision:
        """What to do at one box. `mine` is whether he set its green himself."""

    def at_anothers_green(self) -> Decision:
        return self.at_signal(Lights((), red=False, green=True), mine=False)

    def lets_trams_follow(self) -> bool:
        """Whether a proceed may be had with a tram still ahead, so that drivers go by sight."""
        return self.at_anothers_green() is Decision.SET

    def after_contact(self, before: Lights, after: Lights) -> bool:
        """Whether his wheel has got him a green of his own."""
        return after.green and after.lamps != before.lamps

    def remembers(self, lights: Lights) -> bool:
        """Whether this replaces his memory of what the box showed, as `before` for a contact."""
        return True

    def check_entry(self, entry: EntrySite) -> None:
        """Raises `InputError` for an entry of a netlist that cannot be worked in this way."""
        railway = entry.share or entry.signalman or entry.token
        if railway if self.procedure == "contactor" else entry.contactor:
            raise InputError(
                f"this entry does not suit {self.name} working",
                "Only fixed-signals has share, signalman and token, and it has no contactor.",
            )


def rule_book(name: str) -> RuleBook:
    """The book that a netlist names as its `working`. Raises `InputError` if there is none."""
    _open_bundled_books()
    if book := _BOOKS.get(fold_key(name)):
        return book
    raise unknown("rule book", name, [each.name for each in _BOOKS.values()], ("working",))


@cache
def _open_bundled_books() -> None:
    folder = import_module(f"{__package__}.books")
    for module in iter_modules(folder.__path__):
        import_module(f"{folder.__name__}.{module.name}")
