"""`python -m trolleywire.cli`."""

from .app import main

main()
