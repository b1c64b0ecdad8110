"""The rule books: what drivers and signalmen decide. Pure functions, with no clock or bus."""
