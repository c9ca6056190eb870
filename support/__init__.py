"""What needs no mathematics: errors, limits, progress, text files, work units and their store."""
