"""Model checking: every state of one section, with each fault."""
