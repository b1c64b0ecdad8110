"""The solver, the moving parts, and a netlist for each signalling system."""
