"""All that stands between a model's decisions and the outputs.

`control_file` reads what the user wants, `actions` says what each class does, and `guard` sets the
sensors' limits. `settings` turns these into the firmware's array, and `controller` runs the
firmware's own C with it. Training scores through that controller, so this package lies below it.
"""
