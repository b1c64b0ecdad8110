"""The actors of a run. Each is one asyncio task and shares nothing but messages."""
