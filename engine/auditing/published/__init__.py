"""The audit of the catalogue's own tables and examples.

It may import `auditing` and the packages below it, but not `user_tables`.
"""
