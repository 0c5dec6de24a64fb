"""What the tables of a planner mean: customers, kinds of vehicle, and matrices of distances and durations."""
