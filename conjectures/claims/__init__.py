"""The paper's claims. Each file is named after a section, and the names sort in the paper's order."""
