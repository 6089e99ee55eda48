"""Lesson 10's workbench: a form over ``analysis``. Only ``form`` touches widgets.

``sources``   where the data come from
``settings``  every choice on offer
``results``   the calls that those choices stand for, and their results
``pages``     what each step shows
``saving``    the saved folder, and the code that repeats the calls
``form``      the widgets
``bench``     the class that joins them
"""

from .bench import Workbench

__all__ = ["Workbench"]
