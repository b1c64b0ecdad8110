"""Many runs over a grid of settings, and their statistics."""
