"""Log-log charts, drawn as SVG."""
