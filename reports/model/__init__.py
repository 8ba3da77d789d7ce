"""The page model, and the phrases that pages and charts share. It knows no file format.

It may import the engine, and no other package of the reports.
"""
