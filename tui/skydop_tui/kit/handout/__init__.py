"""The sections that the pages of a plan and of a comparison share."""
