"""What a run leaves: the SQLite file, archives, and the upgrades of old formats."""
