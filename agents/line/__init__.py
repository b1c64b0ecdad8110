"""What every agent may know beforehand: the line, the timetable and the laws of motion."""
