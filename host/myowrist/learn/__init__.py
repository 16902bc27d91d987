"""Training, quantising, scoring and calibrating; the model file."""
