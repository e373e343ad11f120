"""What a compound is: its structure, its chemical class and its constants."""
