"""Lists of recordings: manifests, folders, and files that hold many trials."""
