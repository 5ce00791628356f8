"""Readers, generators and the catalogue of real datasets."""
