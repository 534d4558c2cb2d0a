"""The view of one result: as a single offline file here, and as part of the served page."""

from batchwright.page.single_file import render_page

__all__ = ["render_page"]
