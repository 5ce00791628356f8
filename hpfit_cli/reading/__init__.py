"""The one reader of tables, for commands and configs alike: content → sheet → table → variables."""
