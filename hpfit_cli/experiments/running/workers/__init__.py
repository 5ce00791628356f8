"""Running tasks in processes that may die: a local pool, or a cluster."""
