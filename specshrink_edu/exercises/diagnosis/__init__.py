"""Naming the cause of an ordinary slip, in any exercise.

Small edits of the learner's own function are tried, and the first that makes it pass gives the
line and the kind of slip. Read ``search``, then the table in ``slips``.
"""
