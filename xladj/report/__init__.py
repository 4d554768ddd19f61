"""Results to neutral tables and plots, the writers of those, and the templates."""
