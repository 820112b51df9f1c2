"""How many standard deviations of a normal distribution hold the middle 80% and 95% of it."""

Z80 = 1.2815515655446004
Z95 = 1.959963984540054
