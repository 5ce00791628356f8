"""Datasets with their truth: generated, bundled, downloaded, or labelled by a user."""
