"""The rules that every framework shares, each written once."""
