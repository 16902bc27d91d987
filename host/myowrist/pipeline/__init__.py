"""From a recording to the C core and back: profiles, filter design, layout, the binding."""
