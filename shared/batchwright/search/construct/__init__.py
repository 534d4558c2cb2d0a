"""Constructors for plants of a special shape, and the choice among them."""
