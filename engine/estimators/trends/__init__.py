"""Whether counts are rising or falling."""
