"""The transformers and estimators. They know arrays, and nothing of files or studies."""
