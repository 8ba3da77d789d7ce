"""The one reader of users' files: any format in, a grid of text out."""
