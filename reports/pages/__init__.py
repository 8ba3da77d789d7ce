"""Results turned into blocks of the page model."""
