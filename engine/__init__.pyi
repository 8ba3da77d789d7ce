from .catalogue import Catalogue as Catalogue
from .fluids import fluid_properties as fluid_properties
from .methods import conditions as conditions
from .pressure_drop import pressure_drop_table as pressure_drop_table
from .series import load_series as load_series
