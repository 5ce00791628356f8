"""LTS and LQS over hyperplanes through p rows."""
