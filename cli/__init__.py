"""The `trolleywire` command."""
