"""What geometry and the length spectrum predict. Nothing here looks at a sampled orbit."""
