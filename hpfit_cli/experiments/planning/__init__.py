"""From a config to tasks, and which of them are still to do."""
