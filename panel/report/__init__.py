"""The report of a finished run, as HTML and CSV."""
