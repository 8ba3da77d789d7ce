"""Models of every file that Prontuario reads, its units and its errors.

It may import nothing else of the project.
The public names are listed in ``__init__.pyi`` and load on first use, so commands start quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
