"""Rule books: what each decides, and adding one."""

import os
import subprocess
import sys

import pytest

from trolleywire.rules.aspects import read
from trolleywire.rules.base import Decision, rule_book


def lights(*lamps):
    return read(lamps, ("red",), ("green", "green_left", "green_right"))


@pytest.mark.parametrize(
    ("book", "dark", "anothers", "mine"),
    [
        ("non-counting", Decision.SET, Decision.FOLLOW, Decision.GO),
        ("counting", Decision.SET, Decision.SET, Decision.GO_WITHOUT_CONTACT),
        ("fixed-signals", Decision.WAIT, Decision.GO, Decision.GO),
    ],
)
def test_what_each_aspect_allows(book, dark, anothers, mine):
    at_signal = rule_book(book).at_signal
    assert at_signal(lights(), mine=False) is dark
    assert at_signal(lights("green"), mine=False) is anothers
    assert at_signal(lights("green"), mine=True) is mine
    assert at_signal(lights("green", "red"), mine=True) is Decision.WAIT


def test_k2_car_is_counted_in_only_if_the_disc_changes():
    book = rule_book("counting")
    assert book.after_contact(lights("green_right"), lights("green_left"))
    assert not book.after_contact(lights("green_right"), lights("green_right"))
    assert not book.remembers(lights("red"))


def line(working):
    return f"""
        duration: 6 min
        network: {{signalling: own, sections: [{{id: s1, from: a, to: b, length: 600 m}}]}}
        netlists: {{own: {{name: own, include: k2, working: {working}}}}}
        trams: [{{id: t, route: [a, b]}}, {{id: u, route: [a, b], depart: 20 s}}]
    """


def test_unknown_book_is_refused_with_the_nearest(refusal):
    error = refusal(line("countng"))
    assert (error.cause, error.remedy) == (
        "there is no rule book 'countng'",
        "Did you mean 'counting'?",
    )


ONE_AT_A_TIME = """
from ..base import Decision, RuleBook


class OneAtATime(RuleBook):
    name = "one-at-a-time"
    procedure = "contactor"

    def at_signal(self, lights, *, mine):
        if lights.green and mine:
            return Decision.GO_WITHOUT_CONTACT
        return Decision.WAIT if lights.lamps else Decision.SET
"""

# The command, as it would be with one more file in rules/books.
WITH_BOOKS = """
import os, trolleywire.rules.books, trolleywire.cli.app
trolleywire.rules.books.__path__.append(os.environ["BOOKS"])
trolleywire.cli.app.main()
"""


@pytest.mark.parametrize(("working", "follows"), [("One At A Time", False), ("Counting", True)])
def test_new_book_in_one_file_is_obeyed(write, working, follows):
    folder = write(ONE_AT_A_TIME, "books/one_at_a_time.py").parent
    command = [sys.executable, "-P", "-c", WITH_BOOKS, "run", write(line(working))]
    done = subprocess.run(
        command, env=os.environ | {"BOOKS": str(folder)}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    story = done.stdout
    assert (story.index("u enters s1") < story.index("t leaves s1")) == follows
    assert "u arrives at b" in story
