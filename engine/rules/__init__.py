"""The rule registry and its rules."""
