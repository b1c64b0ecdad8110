"""What people see, built from messages alone: the story, the live page and the report."""
