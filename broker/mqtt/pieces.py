"""Cuts a payload that may be too large for a broker into pieces, and joins them again."""

from __future__ import annotations

import zlib
from base64 import b64decode, b64encode
from hashlib import sha256

from ...schemas.live import Piece

MOST_UNFINISHED = 64
MOST_BYTES = 1 << 28
"""These two bound what lost pieces, or a stranger's, can occupy."""


def cut(payload: bytes, size: int) -> list[bytes]:
    """The payloads of the pieces, each with at most `size` characters of data."""
    text, name = b64encode(zlib.compress(payload)).decode(), _name(payload)
    starts = range(0, len(text), size)
    pieces = (
        Piece(id=name, number=number, count=len(starts), data=text[start : start + size])
        for number, start in enumerate(starts, 1)
    )
    return [piece.model_dump_json().encode() for piece in pieces]


class Joiner:
    """Collects pieces, which may come in any order, twice, or mixed with those of other payloads."""

    def __init__(self) -> None:
        self._unfinished: dict[tuple[str, int], dict[int, str]] = {}

    def add(self, payload: bytes) -> bytes | None:
        """The whole, if this piece completes one. Whatever is malformed is ignored."""
        try:
            piece = Piece.model_validate_json(payload)
            key = piece.id, piece.count
            found = self._unfinished.pop(key, {})
            found[piece.number] = piece.data
            if len(found) < piece.count:
                self._unfinished[key] = found
                if len(self._unfinished) > MOST_UNFINISHED:
                    del self._unfinished[next(iter(self._unfinished))]
                return None
            packed = b64decode("".join(found[number] for number in sorted(found)))
            whole = zlib.decompressobj().decompress(packed, MOST_BYTES)
        except (ValueError, zlib.error):
            return None
        return whole if _name(whole) == piece.id else None


def _name(payload: bytes) -> str:
    return sha256(payload).hexdigest()[:16]
