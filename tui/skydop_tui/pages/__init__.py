"""The sections that the HTML pages of plans and comparisons share."""
