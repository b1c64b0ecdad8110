"""Running a plan, in memory or on a broker, and recording and replaying it."""
