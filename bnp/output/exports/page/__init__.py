"""The plan as one web page that needs no other file and no connection.

Python writes the whole map and every table, so the page can be read even where scripts do not run, as in a phone's
preview of an attachment. The script only adds to it, and takes all that it knows from the page itself.
"""

from bnp.output.exports.page.document import page

__all__ = ["page"]
