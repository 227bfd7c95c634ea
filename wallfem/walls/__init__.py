"""Wall cases: the outline, the general case generated around it, and its hand checks."""
