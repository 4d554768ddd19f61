"""The Excel host: the add-in, its installation, and what answers it from Python."""
