"""Timetables that are kept in spreadsheets."""
