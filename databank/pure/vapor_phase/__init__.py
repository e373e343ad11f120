"""A compound's second virial coefficient and its equations of state."""
