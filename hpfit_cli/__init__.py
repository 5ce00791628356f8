"""The `hpfit` command. Its flags, configs and files are public; these modules are internal."""
