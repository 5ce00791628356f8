"""The papers' recipes for synthetic data."""
