"""HTML pages to hand over: the sections that several pages share."""
