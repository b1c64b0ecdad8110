"""The days on which a feed's services run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

from ...schemas.errors import InputError
from .feed import Feed

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass
class Days:
    """Roughly when something runs: on these days of the week, between the earliest and latest date."""

    weekdays: set[int] = field(default_factory=set)
    dates: set[date] = field(default_factory=set)

    def add(self, other: Days) -> None:
        self.weekdays |= other.weekdays
        self.dates |= other.dates

    def __str__(self) -> str:
        if not self.weekdays:
            return "never"
        names = [WEEKDAYS[day][:3].title() for day in sorted(self.weekdays)]
        unbroken = len(names) > 2 and max(self.weekdays) - min(self.weekdays) == len(names) - 1
        days = (
            "daily"
            if len(names) == 7
            else f"{names[0]}-{names[-1]}"
            if unbroken
            else " ".join(names)
        )
        first, last = min(self.dates), max(self.dates)
        return f"{first} to {last}, {days}" if first < last else f"{first}, {days}"


def services_on(feed: Feed, services: Collection[str], day: date) -> tuple[set[str], list[date]]:
    """Which of the services run on a day, and dates between which all their days lie."""
    _need_a_calendar(feed)
    running, span, weekday = set(), [], WEEKDAYS[day.weekday()]
    columns = ("service_id", weekday, "start_date", "end_date")
    for each in feed.optional_rows("calendar", *columns, among=services):
        first, last = each.day("start_date"), each.day("end_date")
        span += [first, last]
        if each.whole(weekday, 0, 1) and first <= day <= last:
            running.add(each.text("service_id"))
    for each in feed.optional_rows(
        "calendar_dates", "service_id", "date", "exception_type", among=services
    ):
        added = each.whole("exception_type", 1, 2) == 1
        span += [each.day("date")] * added
        if each.day("date") == day:
            (running.add if added else running.discard)(each.text("service_id"))
    return running, span


def service_days(feed: Feed) -> dict[str, Days]:
    """The days of every service. An added day counts as a day of the week only where none is regular."""
    _need_a_calendar(feed)
    found: dict[str, Days] = defaultdict(Days)
    for each in feed.optional_rows(
        "calendar", "service_id", "start_date", "end_date", streamed=True
    ):
        days = {n for n, name in enumerate(WEEKDAYS) if each.text(name) and each.whole(name, 0, 1)}
        if days:
            found[each.text("service_id")].add(
                Days(days, {each.day("start_date"), each.day("end_date")})
            )
    regular = set(found)
    columns = ("service_id", "date", "exception_type")
    for each in feed.optional_rows("calendar_dates", *columns, streamed=True):
        if each.whole("exception_type", 1, 2) == 1:
            service, day = each.text("service_id"), each.day("date")
            found[service].add(Days(set() if service in regular else {day.weekday()}, {day}))
            found[service].dates = {min(found[service].dates), max(found[service].dates)}
    return found


def _need_a_calendar(feed: Feed) -> None:
    if not (feed.has("calendar") or feed.has("calendar_dates")):
        cause = "the feed has neither calendar.txt nor calendar_dates.txt"
        raise InputError(cause, "Add one, to say when its trips run.", file=str(feed.path))
