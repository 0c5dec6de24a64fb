"""Ways to steady the duals. None of them changes a bound's validity."""
