"""The claims of the paper, grouped by its sections. Every module here is searched for claims."""
