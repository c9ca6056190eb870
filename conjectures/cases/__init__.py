"""What every sweep is made of: its cases, a conjecture about them, and their tally."""
