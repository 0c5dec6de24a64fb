"""Planning again: an old plan as a start, stops that are fixed, and advice for a day that has no plan."""
