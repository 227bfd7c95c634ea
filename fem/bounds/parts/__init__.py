"""From a model on a mesh to a cone program: its nodes, its points and its loads."""
