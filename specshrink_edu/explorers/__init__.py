"""The lessons' interactive pictures: one module to a lesson, on the base class in ``base``."""
