"""Whether two sets of faults do the same to the apparatus, in states that a search has met."""

from __future__ import annotations

from collections.abc import Iterable

from .currents import Effect
from .nodes import Condition


def act_alike(one: Condition, other: Condition, met: Iterable[int], heeded: Effect) -> bool:
    """Whether their currents have the same effect in each of these settings of the contacts.

    Only the groups of conductors in which the two differ need be looked at.
    """
    if (one.damage.seized ^ other.damage.seized) & heeded:
        return False
    differing = (one.damage.made ^ other.damage.made) | (one.damage.cut ^ other.damage.cut)
    shared = {id(group) for group in one.groups} & {id(group) for group in other.groups}
    own, theirs = (
        [group for group in each.groups if id(group) not in shared or group.members & differing]
        for each in (one, other)
    )
    members, heeded = 0, heeded & ~one.damage.seized
    for group in (*own, *theirs):
        members |= group.members
    for closed in {each & members for each in met} if members else ():
        effects = [0, 0]
        for side, (condition, groups) in enumerate(((one, own), (other, theirs))):
            conducting = condition.conducting(closed)
            for group in groups:
                effects[side] |= group[conducting & group.members]
        if (effects[0] ^ effects[1]) & heeded:
            return False
    return True
