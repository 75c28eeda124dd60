"""From a Model to an Engine that is ready to search."""
