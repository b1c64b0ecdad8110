"""HTML and SVG in which a user's text can only ever be text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape


class Markup(str):
    """Text that is HTML already. Every other string is escaped on its way in."""

    __slots__ = ()


Content = str | Iterable["Content"] | None


def join(*contents: Content) -> Markup:
    pieces: list[str] = []
    for content in contents:
        if isinstance(content, str):
            pieces.append(content if isinstance(content, Markup) else escape(content))
        elif content is not None:
            pieces.append(join(*content))
    return Markup("".join(pieces))


def tag(name: str, /, *contents: Content, **attributes: str | float | None) -> Markup:
    """An element. Write `class_` for `class` and `aria_label` for `aria-label`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{written}>{join(*contents)}</{name}>")


def table(headings: Sequence[str], rows: Iterable[Sequence[Content]]) -> Markup:
    """A table that scrolls by itself on a narrow screen."""
    head = tag("thead", tag("tr", (tag("th", each) for each in headings)))
    body = tag("tbody", (tag("tr", (tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body), class_="table", tabindex=0)


def span_of_time(seconds: float) -> str:
    """`42 s`, `3 min 05 s`, `2 h 10 min`."""
    whole = round(abs(seconds))
    sign = "−" if seconds < 0 and whole else ""
    if whole < 60:
        return f"{sign}{whole} s"
    if whole < 3600:
        return f"{sign}{whole // 60} min {whole % 60:02} s"
    return f"{sign}{whole // 3600} h {whole % 3600 // 60:02} min"
