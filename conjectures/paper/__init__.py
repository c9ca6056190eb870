"""The paper's claims. A file whose name begins with s holds those of one section, in the paper's order."""
