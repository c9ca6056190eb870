"""Write the Python reference from the docstrings, into the folder that is named."""

import sys
from pathlib import Path

import pdoc

import bolza

# pdoc looks only at what a module already holds, and some public classes are loaded when they are first named.
for name in bolza.__all__:
    setattr(bolza, name, getattr(bolza, name))

pdoc.pdoc("bolza", "bolza.theory", "bolza.testing", output_directory=Path(sys.argv[1]))
