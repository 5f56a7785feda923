"""The form: its fields and questions, what she types in them, and what it says back."""
