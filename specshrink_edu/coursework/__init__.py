"""For instructors: editions of the lessons, and an assignment on each student's own data."""
