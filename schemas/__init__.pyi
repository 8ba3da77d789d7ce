from .errors import ProntuarioError as ProntuarioError
from .errors import ProntuarioWarning as ProntuarioWarning
