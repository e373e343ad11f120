"""The vapor phase: equations of state, and the choice among them."""
