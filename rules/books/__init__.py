"""One file for each rule book. A new file here is found by the name that it gives its book."""
