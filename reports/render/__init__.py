"""The page model as HTML, PDF and text; records as CSV, JSON, Parquet and XLSX.

It may import `model` and the engine.
"""
