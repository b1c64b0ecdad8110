"""The trams, trains and signalmen of the search, with time and distance left out."""
