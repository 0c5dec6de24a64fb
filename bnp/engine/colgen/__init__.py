"""Column generation: rounds of pricing, and the bounds that they give."""
