"""The aggregated relaxation of a street problem, which is solved before any pricing."""
