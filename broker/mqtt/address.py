"""A broker's URL: where it is, and how to be let in."""

from __future__ import annotations

import os
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlsplit

from ...schemas.errors import InputError

PASSWORD_VARIABLE = "TROLLEYWIRE_PASSWORD"
PASSWORD_FILE_VARIABLE = "TROLLEYWIRE_PASSWORD_FILE"

_PORTS = {"mqtt": 1883, "mqtts": 8883}
_FILES = ("ca", "cert", "key")
_FORM = (
    "Write it like mqtt://host:1883 or mqtts://user:password@host:8883?ca=FILE, "
    "percent-encoding any of / ? # @ in the password."
)


@dataclass(frozen=True)
class Address:
    """Printing one gives no secret away, so messages name this and never the URL."""

    scheme: str
    host: str
    port: int
    user: str | None = field(repr=False)
    password: str | None = field(repr=False)
    tls: ssl.SSLContext | None = field(repr=False)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{self.scheme}://{host}:{self.port}"


def parse_address(url: str) -> Address:
    """Raises `InputError`, without quoting the URL: a malformed one may hold a password anywhere."""
    try:
        parts = urlsplit(url)
        port = parts.port
        (parts.hostname or "").encode("idna")
    except ValueError:
        raise InputError("the broker's URL has a bad host or port", _FORM) from None
    if parts.scheme not in _PORTS:
        raise InputError("the broker's URL does not begin with mqtt:// or mqtts://", _FORM)
    if not parts.hostname or port == 0 or parts.path.strip("/") or parts.fragment:
        raise InputError("the broker's URL should give a host, and no path", _FORM)
    files = dict(parse_qsl(parts.query, keep_blank_values=True))
    if files.keys() - _FILES or (files and parts.scheme == "mqtt"):
        raise InputError("only an mqtts:// URL takes options, and only ca, cert and key", _FORM)
    return Address(
        parts.scheme,
        parts.hostname,
        port or _PORTS[parts.scheme],
        unquote(parts.username) if parts.username else None,
        unquote(parts.password) if parts.password else _password() if parts.username else None,
        _tls(files) if parts.scheme == "mqtts" else None,
    )


def _password() -> str | None:
    """From the environment, where other users cannot see it as they can a command line."""
    if file := os.environ.get(PASSWORD_FILE_VARIABLE):
        try:
            return Path(file).read_text(encoding="utf-8").rstrip("\r\n")
        except (OSError, ValueError):
            remedy = f"Have {PASSWORD_FILE_VARIABLE} name a text file that holds it."
            raise InputError("the password cannot be read", remedy, file=file) from None
    return os.environ.get(PASSWORD_VARIABLE)


def _tls(files: dict[str, str]) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=files.get("ca"))
        if "cert" in files:
            context.load_cert_chain(files["cert"], files.get("key"), password="")
    except OSError as error:
        cause = f"cannot load {' and '.join(files.values())} for TLS: {error.strerror}"
        raise InputError(cause, "Give PEM files, and a key without a passphrase.") from None
    return context
