"""Fitting stored rows again, and telling what differs and why."""
