"""What a Result means: tests, blunders, closures, strength, control and movement."""
