"""Results to neutral tables and plots, and the writers of those."""
