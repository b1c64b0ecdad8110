"""Makes ids of the names that a timetable prints."""

from __future__ import annotations

import re
from collections import Counter

from ...schemas.base import LONGEST_NAME, fold


class Ids:
    """Hands out ids that are fit for a topic, and that differ in more than letter case."""

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def take(self, name: str) -> None:
        self._uses[fold(name)] += 1

    def make(self, text: str) -> str:
        printable = "".join(filter(str.isprintable, text))[: LONGEST_NAME - 10]
        name = stem = " ".join(re.sub("[/+#]", "-", printable).split()) or "-"
        while self._uses[fold(name)]:
            self.take(stem)
            name = f"{stem}-{self._uses[fold(stem)]}"
        self.take(name)
        return name
