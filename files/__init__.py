"""Reading and writing files, however they were saved, with errors that name the line."""
