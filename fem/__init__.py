"""Elements, assembly, equilibrium and phases. Nothing here prints, plots or knows a file format."""
