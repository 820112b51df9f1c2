"""What the Bayesian methods share. Only modules that start with an underscore import JAX."""
