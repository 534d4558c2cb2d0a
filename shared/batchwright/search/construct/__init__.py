"""Constructors for plants of a special shape."""
