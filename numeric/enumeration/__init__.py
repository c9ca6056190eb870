"""All primitive orbits up to a number of letters or a length, each once. docs/sweeps.md argues why."""
