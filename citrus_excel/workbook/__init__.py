"""Cells to a network or problems, and entries back to cells."""
