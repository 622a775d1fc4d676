"""Files and arrays to instances and solutions, and back."""
