"""The fits of the selected points, and their place beside the handbook's rows."""
