"""Claims, proofs, verdicts, sweeps and their store, precision checks."""
