"""How long after one APB departure lever is pulled the other can still clear its signal."""

from __future__ import annotations

from trolleywire.schemas.scenario import Scenario
from trolleywire.simulation import run

FIRST_PULL_MS = 10_000


def both_clear(system: str, pairs: int, later_ms: int) -> bool:
    """Whether both departure signals come off, when the second lever follows the first."""
    near, far = "s1.sig1", f"s1.sig{2 * pairs + 4}"
    pulls = [(FIRST_PULL_MS, f"{near}.lever"), (FIRST_PULL_MS + later_ms, f"{far}.lever")]
    if system == "apb-control-levers":  # the first has his release, and tries to give one too
        pulls += [(FIRST_PULL_MS - 1000, f"{far}.control"), (FIRST_PULL_MS, f"{near}.control")]
    section = {
        "id": "s1",
        "from": "a",
        "to": "b",
        "length": "6 km",
        "values": {"pairs": str(pairs)},
    }
    scenario = {
        "duration": "15 s",
        "network": {"signalling": system, "sections": [section]},
        "events": [
            {"at": f"{at} ms", "do": "lever", "target": lever, "position": "reverse"}
            for at, lever in pulls
        ],
    }
    events = run(Scenario.model_validate(scenario)).events
    cleared = {
        each["topic"] for each in events if {"yellow", "green"} & {*each["payload"].get("lit", ())}
    }
    return {f"box/{near}/aspect", f"box/{far}/aspect"} <= cleared


def unguarded_ms(system: str, pairs: int) -> int | None:
    """The latest pull that clears both signals, or None if not even a simultaneous one does."""
    if not both_clear(system, pairs, 0):
        return None
    early, late = 0, 2048
    while late - early > 1:
        middle = (early + late) // 2
        early, late = (middle, late) if both_clear(system, pairs, middle) else (early, middle)
    return early


if __name__ == "__main__":
    print("| Intermediate pairs | Unguarded period | With control levers |\n|---|---|---|")
    for pairs in (0, 1, 2, 4, 8):
        found = (unguarded_ms(name, pairs) for name in ("apb-normally-stop", "apb-control-levers"))
        print(
            f"| {pairs} | {' | '.join('none' if each is None else f'{each} ms' for each in found)} |"
        )
