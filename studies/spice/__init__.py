"""Exporting one circuit at one moment, for ngspice to check."""
