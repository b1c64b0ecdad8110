"""From a name or a file to a checked scenario, with its warnings."""
