"""Keeping the processes of one run in step: a coordinator and its workers."""
