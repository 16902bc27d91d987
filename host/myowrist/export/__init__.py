"""A model as a folder that builds or runs by itself."""
