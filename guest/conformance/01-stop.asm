# The smallest module: no constant, and one section that stops.
# area: loading

section: Main 1000
    STOP
