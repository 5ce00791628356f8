"""Benchmarks. They are not installed."""
