"""The audit of anyone's pressure-drop table: its layout, its law and its wrong cells.

It may import `auditing` and the packages below it, but not `published`.
"""
