"""Sites side by side, and the order in which to visit them."""
