"""Sending a command to a live run, and waiting for its answer."""

from __future__ import annotations

import asyncio
import json
import secrets
from collections.abc import Mapping

from ...schemas.errors import RunError
from ...schemas.live import COMMAND, RESULT, Result, prefix_for
from ..mqtt.client import Client
from ..sync.peer import parse

ANSWER_S = 5


async def send(url: str, run: str, command: Mapping[str, object]) -> Result:
    """It is sent once and never again, since a command that was heard twice would act twice."""
    prefix, tag = prefix_for(run), secrets.token_hex(6)
    async with Client(url) as client:
        await client.subscribe(prefix + RESULT)
        await client.until_connected(ANSWER_S)
        client.publish(prefix + COMMAND, json.dumps({**command, "id": tag}))
        try:
            async with asyncio.timeout(ANSWER_S):
                return await _answer(client, tag)
        except TimeoutError:
            raise RunError(
                f"no run called '{run}' answered on {client.address} within {ANSWER_S} s. "
                "Check --run, and that the run has not ended."
            ) from None


async def _answer(client: Client, tag: str) -> Result:
    messages = client.messages()
    while True:
        result = parse(Result, (await anext(messages)).payload)
        if result and result.id == tag:
            return result
