"""From the store to tables and figures."""
