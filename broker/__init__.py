"""The bus: simulated time, and the transports that carry messages between agents."""
