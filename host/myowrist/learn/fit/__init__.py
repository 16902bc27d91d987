"""Windows -> a predictor in integers: for classes, for envelopes, or for an angle."""
