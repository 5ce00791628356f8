"""What the rest of the toolkit shares: the console, safe files, schemas and hashes."""
