"""The parts of lesson 10's workbench. Only ``form`` and ``bench`` touch widgets."""
