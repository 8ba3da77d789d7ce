"""Catalogue, look-up, hydraulics, rules, tables, audits and circuits.

It may import `schemas`. Its loose modules serve every package, but for `questions`, which stands
above them all.
The public names are listed in ``__init__.pyi`` and load on first use, so commands start quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
