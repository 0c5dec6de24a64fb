"""Quick proofs that an instance has no solution, in words."""
