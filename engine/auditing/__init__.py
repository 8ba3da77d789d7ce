"""The audit of the catalogue's publications, and the verdicts and causes of every audit."""
