"""Reading a receiver's output, comparing it with orbits, and learning a horizon from it."""
