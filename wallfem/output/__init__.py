"""Everything that a run shows or writes."""
