"""Reading users' files of words and of surfaces."""
