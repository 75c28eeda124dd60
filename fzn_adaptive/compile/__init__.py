"""From a FlatZinc Model, through presolve, to engines that are ready to search."""
