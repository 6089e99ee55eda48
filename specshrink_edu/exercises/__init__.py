"""The lessons' exercises: one module to a lesson, on the checker in ``checker``."""
