"""Policies that choose among options by their rewards. They know nothing of FlatZinc."""
