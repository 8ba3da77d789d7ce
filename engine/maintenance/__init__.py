"""Checking, locking and comparing data folders.

It may import every other package of the engine.
"""
