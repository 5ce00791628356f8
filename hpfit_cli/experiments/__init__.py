"""From a config to tasks, through the workers, into the store."""
