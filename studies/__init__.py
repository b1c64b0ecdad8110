"""Questions that take more than one run: exhaustive checks and campaigns."""
