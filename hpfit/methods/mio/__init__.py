"""The methods that hand a mixed-integer model to a solver."""
