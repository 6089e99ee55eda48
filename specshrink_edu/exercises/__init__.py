"""What the learner does: exercises, predictions and quizzes, and the record of them."""

from .course import Lesson

__all__ = ["Lesson"]
